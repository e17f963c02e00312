import type { BusContext, Interconnect, Target } from './contracts/interconnect.ts';
import type { StepSource } from './contracts/workload.ts';

/** A system with its workload, every name resolved to a number: what the kernel runs, once. */
export interface Platform {
  /** Results count cycles of this clock. */
  readonly clockHz: number;
  readonly seed: number;
  readonly buses: readonly BusPlan[];
  readonly targets: readonly TargetPlan[];
  readonly pes: readonly PePlan[];
  readonly threads: readonly ThreadPlan[];
  readonly channels: readonly ChannelPlan[];
}

export interface BusPlan {
  readonly name: string;
  readonly model: string;
  readonly clockHz: number;
  readonly widthBytes: number;
  create(context: BusContext): Interconnect;
}

export interface TargetPlan {
  readonly bus: number;
  readonly target: Target;
}

export interface PePlan {
  readonly name: string;
  readonly clockHz: number;
  readonly bus: number;
  /** The target of this PE's accesses. */
  readonly memory: number;
  /** The target that messages to this PE go to. */
  readonly inbox: number;
  readonly contextSwitchCycles: number;
}

export interface ThreadPlan {
  readonly name: string;
  readonly pe: number;
  readonly steps: StepSource;
  /** Added to the channel numbers in its steps, so that workloads can number their channels from 0. */
  readonly firstChannel: number;
}

export interface ChannelPlan {
  readonly name: string;
  /** Thread numbers. */
  readonly from: number;
  readonly to: number;
  /** Messages that the receiver can hold; `Infinity` for no limit. */
  readonly buffers: number;
}
