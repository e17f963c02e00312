import type { BusContext, Interconnect } from './contracts/interconnect.ts';
import type { Bridge, BridgeContext, Target, TargetContext } from './contracts/target.ts';
import type { StepSource } from './contracts/workload.ts';

/** A system with its workload, every name resolved to a number: what the kernel runs, once. */
export interface Platform {
  /** Results count cycles of this clock. */
  readonly clockHz: number;
  readonly seed: number;
  readonly buses: readonly BusPlan[];
  readonly bridges: readonly BridgePlan[];
  readonly targets: readonly TargetPlan[];
  /** In order of address, without overlaps. */
  readonly addressMap: readonly Region[];
  readonly pes: readonly PePlan[];
  readonly threads: readonly ThreadPlan[];
  readonly channels: readonly ChannelPlan[];
  /** Messages are split into transactions of at most this size. */
  readonly packetBytes: number;
  /** Gives up after this many steps of the buses. */
  readonly maxBusSteps?: number | undefined;
}

export interface BusPlan {
  readonly name: string;
  readonly model: string;
  readonly clockHz: number;
  readonly widthBytes: number;
  /** The names of its PEs and bridges, in the order of their master numbers. */
  readonly masters: readonly string[];
  create(context: BusContext): Interconnect;
}

export interface BridgePlan {
  readonly name: string;
  readonly model: string;
  /** Bus numbers. */
  readonly near: number;
  readonly far: number;
  create(context: BridgeContext): Bridge;
}

export interface TargetPlan {
  readonly bus: number;
  readonly name: string;
  create(context: TargetContext): Target;
}

export interface Region {
  readonly base: number;
  /** The first address past it. */
  readonly end: number;
  readonly target: number;
}

export interface PePlan {
  readonly name: string;
  readonly clockHz: number;
  readonly bus: number;
  /** The target of its accesses that have no address, and of all if there is no address map. */
  readonly memory: number;
  /** Whether addresses outside the map go there too. */
  readonly memoryTakesUnmapped: boolean;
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
  /** It carries activation tokens, so waiting for one is idling. */
  readonly activates?: boolean;
  /** Cycles of the sender's clock that a message is under way, if it does not use the bus. */
  readonly latencyCycles?: number;
}
