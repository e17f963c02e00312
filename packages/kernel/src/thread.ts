import type { Channel } from './channel.ts';
import { StepBatch } from './contracts/workload.ts';
import type { ThreadPlan } from './platform.ts';
import type { ProcessingElement } from './processing-element.ts';

export type Need = 'data' | 'buffer';

/** A thread's place in its steps, and what it waits for. */
export class Thread {
  readonly batch = new StepBatch();
  /** The next step, while the thread is not running. */
  cursor = 0;
  done = false;
  blockedOn: Channel | undefined = undefined;
  need: Need = 'data';
  /** A channel for each message taken in this activation. */
  readonly taken: Channel[] = [];

  constructor(
    readonly plan: ThreadPlan,
    readonly pe: ProcessingElement,
  ) {}

  unblock(channel: Channel, need: Need, cycle: number, clockHz: number): void {
    if (this.blockedOn !== channel || this.need !== need) return;
    this.blockedOn = undefined;
    this.pe.makeReady(this, cycle, clockHz);
  }
}
