import type { Observer, RunResult } from '@tracebus/kernel';
import { runText, transactionCsv } from '@tracebus/report';
import { simulate } from '@tracebus/system';
import { checkNotInput, writeOutput } from '../files/output.ts';
import { bar, printResult, warn, withProgress } from '../terminal.ts';
import { defineCommand, text } from './command.ts';
import { loadSimulation, simulationFlags } from './simulation-flags.ts';

export const run = defineCommand({
  name: 'run',
  summary: 'Simulate workloads together on one system',
  usage: 'WORKLOAD...',
  operands: [1, Infinity],
  flags: {
    bus: text('model or model:key=value,key=value (see "tracebus list")'),
    ...simulationFlags,
    transactions: text('Write every transaction to this CSV file'),
  },
  async run(files, flags) {
    const options = { ...(await loadSimulation(files, flags, true)), bus: flags.bus };
    const observed = (observer: Observer): RunResult =>
      withProgress(bar, (progress) => simulate({ ...options, observer: { ...observer, progress } }));
    const { transactions } = flags;
    if (transactions !== undefined)
      checkNotInput(transactions, [...files, flags.system, flags.cpu, ...(flags.plugin ?? [])]);
    const result =
      transactions === undefined
        ? observed({})
        : writeOutput(transactions, (draft) => observed(transactionCsv(draft.write)));
    printResult(result, flags.json, runText);
    warn(result.warnings);
  },
});
