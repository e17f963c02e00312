import type { ChannelPlan } from './platform.ts';
import type { Actor } from './scheduler.ts';
import type { Thread } from './thread.ts';

/** One-way messages between two threads. A message holds a buffer from its send to the end of the activation that took it. */
export class Channel implements Actor {
  readonly name: string;
  freeBuffers: number;
  /** Messages that have arrived and are not yet taken. */
  arrived = 0;

  constructor(
    readonly id: number,
    plan: ChannelPlan,
    readonly sender: Thread,
    readonly receiver: Thread,
  ) {
    this.name = plan.name;
    this.freeBuffers = plan.buffers;
  }

  /** A message arrives. The sender's port says when, since a sender has one message under way at a time. */
  act(): void {
    const { bus } = this.sender.pe.port;
    this.deliver(this.sender.pe.arrivalCycle, bus.plan.clockHz);
  }

  deliver(cycle: number, clockHz: number): void {
    this.arrived++;
    this.receiver.unblock(this, 'data', cycle, clockHz);
  }

  release(cycle: number, clockHz: number): void {
    this.freeBuffers++;
    this.sender.unblock(this, 'buffer', cycle, clockHz);
  }
}
