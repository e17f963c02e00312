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
  /** Offers the transaction in `cycle`. Returns the wait states before its first beat. */
  accept(transaction: Transaction, cycle: number): number;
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
}

/** A bus, or any fabric that carries transactions. All cycles are on its own clock. */
export interface Interconnect {
  /** Takes a request. A master has one at a time. Do not complete it from here. */
  request(transaction: Transaction): void;
  /** The next cycle in which there is something to do, or `Infinity`. */
  nextCycle(): number;
  /** Does the work of `cycle`, the last answer of `nextCycle`. Every request up to that cycle has been made. */
  advance(cycle: number): void;
  /** Cycles spent carrying transactions; with parallel paths, those of the busiest. */
  busyCycles(): number;
}
