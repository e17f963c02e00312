import { MAX_PES, type SimulateOptions } from '@tracebus/system';
import { field } from '@tracebus/workloads';
import type { InferredOptionTypes } from 'yargs';
import { FORMATS, loadCpu, loadPlugin, loadSystem, loadWorkload } from '../files/load.ts';
import { jsonFlag, pluginFlag, readFlag, text } from './command.ts';

export const formatFlag = { format: text(`${FORMATS.join(', ')}; by default the content decides`) };
export const cpuFlag = { cpu: text('Time traces on this CPU or CPU file, not the one they were recorded on') };

/** The flags that `run` and `compare` share. */
export const simulationFlags = {
  system: text('A system file or preset (see "tracebus list")'),
  pes: text('The number of PEs; by default one for each thread'),
  ...cpuFlag,
  ...formatFlag,
  seed: text('Replaces the seeds of the workloads'),
  ...pluginFlag,
  ...jsonFlag,
};

export async function loadSimulation(
  files: readonly string[],
  flags: InferredOptionTypes<typeof simulationFlags>,
  once: boolean,
): Promise<SimulateOptions> {
  const [pes, seed] = [
    readFlag('pes', flags.pes, field.integer(1, MAX_PES)),
    readFlag('seed', flags.seed, field.integer(0)),
  ];
  // A file named twice is read once, and both copies share its tables.
  const loaded = new Map([...new Set(files)].map((file) => [file, loadWorkload(file, { format: flags.format, once })]));
  return {
    workloads: files.flatMap((file) => loaded.get(file) ?? []),
    system: flags.system === undefined ? undefined : loadSystem(flags.system),
    cpu: flags.cpu === undefined ? undefined : loadCpu(flags.cpu),
    pes,
    seed,
    plugins: await Promise.all((flags.plugin ?? []).map(loadPlugin)),
  };
}
