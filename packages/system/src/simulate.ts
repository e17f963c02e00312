import { type Observer, type RunResult, runPlatform } from '@tracebus/kernel';
import { builtInCpu, type Cpu, Document, field, unknownCpu, type Workload } from '@tracebus/workloads';
import { Elaboration } from './elaborate.ts';
import { type BusSpec, parseBusSpec } from './model-spec.ts';
import { type Plugin, Registry } from './registry.ts';
import { MAX_PES, System, type SystemFile } from './system-file.ts';

export interface SimulateOptions {
  /** They run together, their threads numbered in this order. */
  readonly workloads: readonly Workload[];
  /** A loaded system file, its contents, or a preset's name. If left out, each thread gets a PE of its own, on one bus. */
  readonly system?: System | SystemFile | string | undefined;
  /** Replaces the model of the system's first bus. */
  readonly bus?: BusSpec | undefined;
  /** Replaces the system's number of PEs. */
  readonly pes?: number | undefined;
  /** Times every trace, whatever the system says. */
  readonly cpu?: Cpu | string | undefined;
  /** Replaces the workloads' own seeds. */
  readonly seed?: number | undefined;
  readonly plugins?: readonly Plugin[] | undefined;
  readonly observer?: Observer | undefined;
  /** Ends the run with a `DeadlockError` after this many steps of the buses. For testing a model that may hang. */
  readonly maxBusSteps?: number | undefined;
}

const numbers = field.options({ pes: field.integer(1, MAX_PES), seed: field.integer(0) });

/** Runs workloads on a system. The same options always give the same result. */
export function simulate(options: SimulateOptions): RunResult {
  const given = Document.of({ pes: options.pes, seed: options.seed }, 'options');
  const { pes, seed } = given.read(numbers);
  const cpu =
    typeof options.cpu === 'string'
      ? (builtInCpu(options.cpu) ?? given.fail(['cpu'], unknownCpu(options.cpu)))
      : options.cpu;
  const registry = new Registry(options.plugins);
  const system = System.of(options.system);
  const bus = options.bus === undefined ? undefined : parseBusSpec(options.bus, registry);
  const { platform, warnings } = new Elaboration(system, options.workloads, registry, { bus, pes, cpu, seed });
  const result = runPlatform({ ...platform, maxBusSteps: options.maxBusSteps }, options.observer);
  return { ...result, warnings: [...warnings, ...result.warnings] };
}
