import type { Outcome } from './interconnect.ts';

/** A finished transaction. Cycles are those of its bus. */
export interface TransactionRecord {
  /** The number of the PE that made it. */
  readonly master: number;
  readonly masterName: string;
  /** Counts that master's transactions from 0. */
  readonly index: number;
  readonly bus: string;
  readonly target: string;
  readonly request: number;
  readonly start: number;
  /** The last cycle on the bus: `start - 1` if the transfer took no time. */
  readonly end: number;
  readonly outcome: Outcome;
  readonly op: 'read' | 'write';
  readonly bytes: number;
  readonly address: number;
}

/** Watches a run and cannot change it. A hook that is left out costs nothing. */
export interface Observer {
  transaction?(record: TransactionRecord): void;
  /** Called now and then with the share of the workload done, from 0 to 1. */
  progress?(share: number): void;
}
