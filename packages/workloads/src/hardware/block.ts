import type { StateMachine } from './state-machine.ts';

/** A thread in hardware, with the scopes inside it. Cycles are those of the block's own clock. */
export interface HardwareBlock {
  readonly thread: string;
  /** For each activation. */
  readonly latencyCycles: number;
  /** From one activation's start to the next, if the block is pipelined. */
  readonly intervalCycles: number | undefined;
  /** For each turn of a loop, by the function that holds it; "*" stands for the others. */
  readonly loopCycles: Readonly<Record<string, number>> | undefined;
  readonly machine: StateMachine | undefined;
  /** Refuses the block, saying where it is described. */
  fail(cause: string): never;
}
