import path from 'node:path';
import { runSuite } from '@tracebus/bench';
import { suiteCsv, suiteMarkdown, suiteText } from '@tracebus/report';
import { PRESETS } from '@tracebus/system';
import { reportText } from '../files/html.ts';
import { readDocument } from '../files/input.ts';
import { loadPlugin, loadSystem, loadWorkload } from '../files/load.ts';
import { checkNotInput, writeOutputs } from '../files/output.ts';
import { bar, note, printResult, warn, withProgress } from '../terminal.ts';
import { defineCommand, htmlFlag, jsonFlag, pluginFlag, text } from './command.ts';

export const bench = defineCommand({
  name: 'bench',
  summary: 'Run a suite of workloads on several bus models, and check its bounds',
  usage: 'SUITE.yaml',
  operands: [1, 1],
  flags: {
    output: { ...text('Write the results to this JSON file'), alias: 'o' },
    csv: text('Write them to this CSV file'),
    markdown: text('Write them to this Markdown file'),
    ...htmlFlag,
    ...pluginFlag,
    ...jsonFlag,
  },
  async run([file], flags) {
    const outputs = [flags.output, flags.csv, flags.markdown, flags.html];
    const input = (name: string): string => {
      for (const output of outputs) if (output !== undefined) checkNotInput(output, [name]);
      return name;
    };
    const beside = (name: string): string => input(path.isAbsolute(name) ? name : path.join(path.dirname(file), name));
    const files = {
      workload: (name: string) => loadWorkload(beside(name)),
      system: (name: string) => loadSystem(Object.hasOwn(PRESETS, name) ? name : beside(name)),
    };
    const document = readDocument(input(file));
    const plugins = await Promise.all((flags.plugin ?? []).map(input).map(loadPlugin));
    const result = writeOutputs(outputs, (drafts) => {
      const made = withProgress(bar, (onProgress) => runSuite(document, files, plugins, onProgress));
      const [json, csv, markdown, html] = drafts;
      json?.write(`${JSON.stringify(made, undefined, 2)}\n`);
      csv?.write(suiteCsv(made));
      markdown?.write(suiteMarkdown(made));
      html?.write(reportText({ kind: 'suite', title: path.basename(file), result: made }));
      return made;
    });
    printResult(result, flags.json, suiteText);
    for (const { workload, bus, warnings, failures } of result.rows) {
      warn(warnings.map((warning) => `${workload}, ${bus}: ${warning}`));
      for (const failure of failures) note(`failed: ${workload}, ${bus}: ${failure}`);
    }
    return result.rows.some(({ failures }) => failures.length > 0) ? 1 : 0;
  },
});
