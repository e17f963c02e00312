import { InputError } from '@tracebus/kernel';
import { unknownName } from '@tracebus/workloads';
import yargs, { type Argv } from 'yargs';
import manifest from '../../../package.json' with { type: 'json' };
import type { Command } from './commands/command.ts';
import { compare } from './commands/compare.ts';
import { inspect } from './commands/inspect.ts';
import { list } from './commands/list.ts';
import { record } from './commands/record.ts';
import { run } from './commands/run.ts';
import { note } from './terminal.ts';

const COMMANDS: readonly Command[] = [record, inspect, run, compare, list];

/** By the name of an error, since the recorder's is not loaded until it is needed. */
const EXIT_STATUS: Readonly<Record<string, number>> = {
  InputError: 2,
  TraceError: 2,
  RecordError: 2,
  SimulationError: 1,
  DeadlockError: 1,
};

function checkUsage(command: Command, operands: readonly string[], flags: Record<string, unknown>): void {
  const known = Object.entries(command.flags).flatMap(([name, { alias = [] }]) => [name, alias].flat());
  for (const [name, value] of Object.entries(flags)) {
    const dashed = (flag: string): string => (flag.length === 1 ? `-${flag}` : `--${flag}`);
    if (!known.includes(name)) throw new InputError(unknownName('flag', dashed(name), known.map(dashed)));
    if (Array.isArray(value) && !command.flags[name]?.array)
      throw new InputError(`${dashed(name)} is given more than once`);
    if (value === false && command.flags[name]?.type === 'string')
      throw new InputError(`${dashed(name)} needs a value`);
  }
  const [fewest, most] = command.operands;
  const usage = `usage: tracebus ${command.name} ${command.usage}`;
  if (operands.length < fewest) throw new InputError(usage);
  if (operands.length > most) throw new InputError(`unexpected argument "${operands[most]}"; ${usage}`);
}

function parser(args: readonly string[], onStatus: (status: number) => void): Argv {
  const cli = yargs(args)
    .scriptName('tracebus')
    .usage('Record a program once, and replay it on many processors and buses.\n\nUsage: $0 COMMAND [options]')
    .parserConfiguration({
      'camel-case-expansion': false,
      'dot-notation': false,
      'greedy-arrays': false,
      'nargs-eats-options': true,
      'parse-numbers': false,
      'parse-positional-numbers': false,
      'populate--': true,
    })
    .locale('en')
    .version(manifest.version)
    .alias('help', 'h')
    .exitProcess(false)
    .fail((message, error) => {
      throw error === undefined || error.name === 'YError' ? new InputError(message) : error;
    });
  for (const command of COMMANDS) {
    cli.command(
      command.name,
      command.summary,
      (sub) =>
        sub.usage(`${command.summary}.\n\nUsage: $0 ${command.name} [options] ${command.usage}`).options(command.flags),
      async ({ _: words, $0: _script, '--': afterDashes = [], ...flags }) => {
        const passed = afterDashes as string[];
        // Only record has a program to pass arguments to; elsewhere "--" just ends the flags.
        const operands = [...words.slice(1), ...(command === record ? [] : passed)].map(String);
        checkUsage(command, operands, flags);
        onStatus((await command.run(operands, flags, passed)) ?? 0);
      },
    );
  }
  return cli;
}

/** Runs a command line, and returns its exit status. */
export async function runCommandLine(args: readonly string[]): Promise<number> {
  let status: number | undefined;
  try {
    const cli = parser(args, (result) => {
      status = result;
    });
    const { _: words, help, version } = await cli.parseAsync();
    if (status !== undefined || help || version || args.at(-1) === 'help') return status ?? 0;
    if (words.length > 0)
      throw new InputError(
        unknownName(
          'command',
          String(words[0]),
          COMMANDS.map(({ name }) => name),
        ),
      );
    note(await cli.getHelp());
    return 2;
  } catch (error) {
    const { name, message, stack } = error as Error;
    // Anything else is a bug in tracebus or in a plug-in, and whoever mends it needs the stack.
    note(`tracebus: ${name in EXIT_STATUS ? message : (stack ?? error)}`);
    return EXIT_STATUS[name] ?? 1;
  }
}
