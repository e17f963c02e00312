import type { Random } from '../random.ts';
import type { Stimulus } from './workload.ts';

export type Outcome = 'ok' | 'error' | 'timeout' | 'abort';

/** A master's outstanding request. The object is reused, so copy what you need before you complete it. */
export interface Transaction {
  /** The master's number on this bus. */
  readonly master: number;
  /** The first cycle in which the bus may see the request. It often lies in the future. */
  readonly requestCycle: number;
  readonly write: boolean;
  readonly bytes: number;
  /** `bytes` in words of the bus's width, rounded up. */
  readonly beats: number;
  readonly address: number;
  /** An index into `BusContext.targets`. */
  readonly target: number;
  readonly stimulus: Stimulus | undefined;
}

/** Whatever answers a transaction. Cycles are those of its bus. */
export interface Target {
  readonly name: string;
  /** If set, `accept` always returns this and has no effect, so a bus need not call it. */
  readonly fixedWaitCycles?: number;
  /** Offers the transaction in `cycle`. Returns the wait states before its first beat. */
  accept(transaction: Transaction, cycle: number): number;
}

/** The requests that will follow a master's outstanding one, to the same target, at indices `from` to `to - 1`. */
export interface LookAhead {
  /** From the cycle after the previous transaction to the request. */
  readonly gapCycles: Float64Array;
  readonly bytes: Float64Array;
  readonly from: number;
  readonly to: number;
  /** Changes whenever the arrays' contents do. No two look-aheads share a value. */
  readonly serial: number;
}

/** Totals over several transactions of one master, all of which went well. */
export interface CompletedAhead {
  /** The outstanding one and those after it: at least 1, and at most the length of the look-ahead. */
  readonly transactions: number;
  readonly transferCycles: number;
  readonly longestWaitCycles: number;
  readonly longestTransferCycles: number;
  /** The request cycle of the transaction that is now outstanding. */
  readonly nextRequestCycle: number;
}

/** What the kernel gives a bus. */
export interface BusContext {
  readonly name: string;
  /** Master names, by number. */
  readonly masters: readonly string[];
  readonly targets: readonly Target[];
  readonly widthBytes: number;
  /** This bus's own stream. */
  readonly random: Random;
  /**
   * Ends a transaction that held the bus from `startCycle` through `endCycle`. Call it as soon as the end is known,
   * even if that is still ahead. The master may call `request` again before this returns.
   */
  complete(transaction: Transaction, startCycle: number, endCycle: number, outcome: Outcome): void;
  /** For a bus that can settle many transactions at once. `undefined` if none is known, or each must be reported. */
  lookAhead(transaction: Transaction): LookAhead | undefined;
  /** Ends transactions from a look-ahead. `transaction` then shows the next, for which `request` is not called. */
  completeAhead(transaction: Transaction, completed: CompletedAhead): void;
}

/** A bus, or any fabric that carries transactions. All cycles are on its own clock. */
export interface Interconnect {
  /** Takes a request. A master has one at a time. Do not complete it from here. */
  request(transaction: Transaction): void;
  /** The next cycle in which there is something to do, or `Infinity`. */
  nextCycle(): number;
  /**
   * Does the work of `cycle`, the last answer of `nextCycle`. Every request up to that cycle has been made. Nothing
   * outside the bus happens before `quietUntil`, so it may go on to settle looked-ahead transactions that start earlier.
   */
  advance(cycle: number, quietUntil: number): void;
  /** Cycles spent carrying transactions; with parallel paths, those of the busiest. */
  busyCycles(): number;
}
