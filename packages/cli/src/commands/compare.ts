import { compare as compareBuses } from '@tracebus/bench';
import { comparisonText } from '@tracebus/report';
import { bar, printResult, warn, withProgress } from '../terminal.ts';
import { defineCommand, repeated, required } from './command.ts';
import { loadSimulation, simulationFlags } from './simulation-flags.ts';

export const compare = defineCommand({
  name: 'compare',
  summary: 'Simulate the same workloads on several buses',
  usage: 'WORKLOAD... --bus SPEC --bus SPEC ...',
  operands: [1, Infinity],
  flags: { bus: repeated('A bus to try; errors are measured against the first'), ...simulationFlags },
  async run(files, flags) {
    const buses = required(flags.bus, '--bus SPEC');
    const options = await loadSimulation(files, flags, false);
    const comparison = withProgress(bar, (onProgress) => compareBuses({ ...options, buses, onProgress }));
    printResult(comparison, flags.json, comparisonText);
    for (const { bus, result } of comparison.models) warn(result.warnings.map((warning) => `${bus}: ${warning}`));
  },
});
