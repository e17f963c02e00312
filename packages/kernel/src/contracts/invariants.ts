/**
 * What a model promises, beyond what every model must: no grant without a request, progress, and determinism.
 * A bus with an `arbiter` parameter takes the last three from its arbiter, unless it sets them to false.
 */
export interface Invariants {
  /** No two transactions have one data path in the same cycle. */
  readonly mutualExclusion?: boolean;
  /** A transaction that ends well delivered each byte once, and no faster than the bus's width allows. */
  readonly bytesConserved?: boolean;
  /** Nobody comes between the beats of a locked transaction, unless it is retried. `hold`: only with that lock. */
  readonly lockAtomicity?: boolean | 'hold';
  /** Cycles from a request to the first in which it can start. Later requests do not count as waiting. */
  readonly decisionCycles?: number;
  /** The bus is never idle while a master waits. */
  readonly workConservation?: boolean;
  /** No master starts while a more urgent one waits: the lower number, or that with the larger value in this list. */
  readonly priorityOrder?: boolean | readonly number[];
  /** A waiting master is passed over at most this many times; `true` means once by each other master. */
  readonly boundedWaiting?: boolean | number;
}
