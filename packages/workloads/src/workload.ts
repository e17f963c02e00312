import type { ChannelPlan, Random, StepSource } from '@tracebus/kernel';
import type { Cpu } from '@tracebus/trace';

export const MAX_THREADS = 4096;

/** Where a thread is about to run. */
export interface ThreadContext {
  /** The thread's own stream. */
  readonly random: Random;
  /** Of the PE's bus. */
  readonly widthBytes: number;
  /** `undefined` if the system leaves the choice to the workload. */
  readonly cpu: Cpu | undefined;
  /** The number of a memory or PE, for a step's `target`. */
  target(name: string): number;
  warn(message: string): void;
}

export interface WorkloadThread {
  readonly name: string;
  open(context: ThreadContext): StepSource;
}

/** Threads that can be run any number of times. */
export interface Workload {
  readonly name: string;
  readonly threads: readonly WorkloadThread[];
  /** `from` and `to` count this workload's threads. */
  readonly channels?: readonly ChannelPlan[];
  /** The seed to use unless the run gives one. */
  readonly seed?: number | undefined;
  /** Targets that its steps name. A system without memories of its own gets one for each. */
  readonly targets?: readonly string[];
}
