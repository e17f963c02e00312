import type { Statistics } from './contracts/target.ts';

/** Times count cycles of the system clock. The categories from `compute` to `idle` add up to `finish`. */
export interface PeResult {
  readonly name: string;
  /** Cycles until this PE is done. */
  readonly finish: number;
  readonly compute: number;
  /** From request to first cycle on the bus, and waiting for a clock edge. */
  readonly busWait: number;
  readonly busTransfer: number;
  /** Waiting for a message. */
  readonly dataWait: number;
  /** Waiting for a receiver to free a buffer. */
  readonly bufferWait: number;
  readonly switching: number;
  readonly idle: number;
  readonly transactions: number;
  /** Those that ended in an error, a timeout or an abort. */
  readonly failed: number;
  readonly bytes: number;
  /** The longest time from one request to its first cycle on the bus. */
  readonly longestWait: number;
  readonly threads: readonly string[];
  /** Only if it is. */
  readonly starved?: boolean;
}

export interface BusResult {
  readonly name: string;
  readonly model: string;
  readonly transactions: number;
  readonly bytes: number;
  /** The share of the run, from 0 to 1, in which the bus (or its busiest path) was carrying a transaction. */
  readonly utilization: number;
  /** For a model that estimates: the share of its transactions that it simulated exactly. */
  readonly exactShare?: number;
  /** The model's own counts, if it keeps any. */
  readonly statistics?: Statistics;
}

export interface BridgeResult {
  readonly name: string;
  readonly model: string;
  /** On its far bus. */
  readonly transactions: number;
  readonly bytes: number;
  /** Times it turned a master away. */
  readonly retries: number;
  /** The model's own counts. */
  readonly statistics: Statistics;
}

/** The counts of a memory or a cache. */
export interface PartResult {
  readonly name: string;
  readonly statistics: Statistics;
}

/** What a repeated or periodic task graph achieved. */
export interface GraphResult {
  readonly name: string;
  readonly iterations: number;
  /** Cycles per iteration over the second half of the run, if there was more than one. */
  readonly period?: number;
  /** Over all iterations, if the graph has any. */
  readonly deadlines?: number;
  readonly missedDeadlines?: number;
}

export interface RunResult {
  /** The version of this format. */
  readonly version: 1;
  /** The largest `finish`. */
  readonly cycles: number;
  /** The system clock. */
  readonly clockHz: number;
  readonly pes: readonly PeResult[];
  readonly buses: readonly BusResult[];
  readonly bridges: readonly BridgeResult[];
  /** Those that keep counts. */
  readonly memories?: readonly PartResult[];
  /** Those that were simulated in this run, not when a program was recorded. */
  readonly caches?: readonly PartResult[];
  readonly graphs?: readonly GraphResult[];
  /** The longest of the graphs' periods, and the sum of their misses. */
  readonly period?: number;
  readonly missedDeadlines?: number;
  readonly warnings: readonly string[];
}

export interface ComparedModel {
  /** If several systems were compared. */
  readonly system?: string;
  /** The bus spec, as given, or else the system's own model. */
  readonly bus: string;
  readonly cycles: number;
  /** `cycles` against the first model's: 0.05 is 5% more. `null` if the first took no cycles. */
  readonly error: number | null;
  /** Summed over the PEs. */
  readonly busWait: number;
  readonly utilization: number;
  /** The one figure that differs from run to run. */
  readonly hostSeconds: number;
  /** The first model's host time over this one's. */
  readonly speedUp: number;
  /** Of the total bus wait. Like the other errors it is a share of the first model's figure, and `null` if that is 0. */
  readonly stallError: number | null;
  /** Empty if the PEs are not those of the first model. */
  readonly pes: readonly PeError[];
  readonly result: RunResult;
}

export interface Comparison {
  /** The version of this format. */
  readonly version: 1;
  readonly models: readonly ComparedModel[];
}

export interface PeError {
  readonly name: string;
  readonly finishError: number | null;
  readonly stallError: number | null;
}

/** One workload of a suite on one model. Errors are shares of the reference bus's figures. */
export interface SuiteRow {
  readonly workload: string;
  readonly bus: string;
  readonly cycles: number;
  readonly utilization: number;
  /** The largest over the PEs, without its sign. */
  readonly finishError: number;
  /** Of the total. `null` where the reference's stall is under 1% of its run. */
  readonly stallError: number | null;
  /** If durations were asked for: of the reference's cycles with a transaction open, the share with several. */
  readonly overlap?: number;
  /** And the mean error, without its sign, in a transaction's time from request to end. */
  readonly durationError?: number;
  readonly exactShare: number;
  readonly hostSeconds: number;
  readonly speedUp: number;
  /** The suite's note of what others have published for this case. */
  readonly published?: string;
  readonly warnings: readonly string[];
  /** The bounds that it breaks. */
  readonly failures: readonly string[];
}

export interface SuiteResult {
  readonly version: 1;
  readonly rows: readonly SuiteRow[];
}
