import { type Comparison, InputError, type RunResult } from '@tracebus/kernel';
import { parseBusSpec, Registry, type SimulateOptions, System, simulate } from '@tracebus/system';

export interface CompareOptions extends Omit<SimulateOptions, 'bus' | 'observer'> {
  /** Bus specs. If left out, each system keeps its own. */
  readonly buses?: readonly string[] | undefined;
  /** Systems by label, in place of `system`. Each is tried with each bus, and errors are measured against the first pair. */
  readonly systems?: ReadonlyMap<string, SimulateOptions['system']> | undefined;
  onProgress?(share: number): void;
}

/** Runs the same workloads on several buses or systems. */
export function compare(options: CompareOptions): Comparison {
  const { buses = [undefined], systems = new Map([[undefined, options.system]]), onProgress } = options;
  // A mistake in the last spec should not cost the time of all the runs before it.
  const registry = new Registry(options.plugins);
  for (const bus of buses) if (bus !== undefined) parseBusSpec(bus, registry);
  const cases = [...systems].flatMap(([label, given]) => {
    const system = System.of(given);
    return buses.map((bus) => ({ label, system, bus }));
  });
  if (cases.length === 0) throw new InputError('there is nothing to compare');

  let reference: RunResult | undefined;
  const models = cases.map(({ label, system, bus }, index) => {
    const observer = onProgress && { progress: (share: number) => onProgress((index + share) / cases.length) };
    const startMs = performance.now();
    const result = simulate({ ...options, system, bus, observer });
    const hostSeconds = (performance.now() - startMs) / 1000;
    reference ??= result;
    return {
      ...(label !== undefined && { system: label }),
      bus: bus ?? result.buses[0].model,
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
