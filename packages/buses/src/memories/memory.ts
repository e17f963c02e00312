import type { Target } from '@tracebus/kernel';

/** A memory that answers every transaction after the same number of wait states. */
export class Memory implements Target {
  constructor(
    readonly name: string,
    readonly fixedWaitCycles: number,
  ) {}

  accept(): number {
    return this.fixedWaitCycles;
  }
}
