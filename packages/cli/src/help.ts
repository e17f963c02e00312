import yargs from 'yargs';
import type { Command } from './commands/command.ts';

/** The help for one command, or for all. */
export function helpText(commands: readonly Command[], command: Command | undefined): Promise<string> {
  const cli = yargs([]).scriptName('tracebus').locale('en').wrap(80).alias('help', 'h');
  if (command !== undefined) {
    cli.version(false).usage(`${command.summary}.\n\nUsage: $0 ${command.name} [options] ${command.usage}`);
    return cli.options(command.flags).getHelp();
  }
  cli
    .version('')
    .usage('Record a program once, and replay it on many processors and buses.\n\nUsage: $0 COMMAND [options]');
  for (const { name, summary } of commands) cli.command(name, summary);
  return cli.getHelp();
}
