import { type Comparison, InputError, type RunResult } from '@tracebus/kernel';
import { parseBusSpec, Registry, type SimulateOptions, System, simulate } from '@tracebus/system';

export interface CompareOptions extends Omit<SimulateOptions, 'bus' | 'observer'> {
  /** Bus specs. Errors are measured against the first. */
  readonly buses: readonly string[];
  onProgress?(share: number): void;
}

/** Runs the same workloads on each of several buses. */
export function compare(options: CompareOptions): Comparison {
  const { buses, onProgress } = options;
  if (buses.length === 0) throw new InputError('there is no bus to compare');
  // A mistake in the last spec should not cost the time of all the runs before it.
  const registry = new Registry(options.plugins);
  for (const bus of buses) parseBusSpec(bus, registry);
  const system = System.of(options.system);

  let reference: RunResult | undefined;
  const models = buses.map((bus, index) => {
    const observer = onProgress && { progress: (share: number) => onProgress((index + share) / buses.length) };
    const startMs = performance.now();
    const result = simulate({ ...options, system, bus, observer });
    const hostSeconds = (performance.now() - startMs) / 1000;
    reference ??= result;
    return {
      bus,
      cycles: result.cycles,
      error: reference.cycles === 0 ? null : result.cycles / reference.cycles - 1,
      busWait: result.pes.reduce((sum, pe) => sum + pe.busWait, 0),
      utilization: result.buses[0].utilization,
      hostSeconds,
      result,
    };
  });
  return { version: 1, models };
}
