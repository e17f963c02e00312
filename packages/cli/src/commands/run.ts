import { SimulationError } from '@tracebus/kernel';
import { runText, transactionCsv, VcdWriter } from '@tracebus/report';
import { simulate } from '@tracebus/system';
import { loadSystem } from '../files/load.ts';
import { checkNotInput, writeOutputs } from '../files/output.ts';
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
    system: text('A system file or preset'),
    ...simulationFlags,
    transactions: text('Write every transaction to this CSV file'),
    vcd: text("Write the buses' signals to this waveform file"),
  },
  async run(files, flags) {
    const options = {
      ...(await loadSimulation(files, flags, true)),
      bus: flags.bus,
      system: flags.system === undefined ? undefined : loadSystem(flags.system),
    };
    const outputs = [flags.transactions, flags.vcd];
    const inputs = [...files, flags.system, flags.cpu, ...(flags.plugin ?? [])];
    for (const output of outputs) if (output !== undefined) checkNotInput(output, inputs);
    // A run that gets stuck still writes its log and waveform, since that is when they are wanted most.
    const result = writeOutputs(outputs, ([csv, vcd]) => {
      const waves = vcd && new VcdWriter(vcd.write);
      const observer = { ...(csv && transactionCsv(csv.write)), waveform: waves?.waveform };
      try {
        return withProgress(bar, (progress) => simulate({ ...options, observer: { ...observer, progress } }));
      } catch (error) {
        if (error instanceof SimulationError) return error;
        throw error;
      } finally {
        waves?.finish();
      }
    });
    if (result instanceof SimulationError) throw result;
    printResult(result, flags.json, runText);
    warn(result.warnings);
  },
});
