import { BATCH_STEPS, BY_ADDRESS, Step, type StepBatch, type StepSource } from '@tracebus/kernel';
import type { Workload } from './workload.ts';

export interface DmaChannel {
  readonly from: number;
  readonly to: number;
  readonly bytes: number;
  /** 3 is highest. It is also the priority of the channel's PLB requests. */
  readonly priority?: number | undefined;
  /** Which end is a peripheral's data register, whose address does not count up. */
  readonly fixed?: 'from' | 'to' | undefined;
  /** Bytes moved at a time; the engine's buffer if left out. */
  readonly unit?: number | undefined;
  /** Cycles between one write and the next read. */
  readonly gap?: number | undefined;
}

export interface DmaEngine {
  readonly name: string;
  readonly start?: number | undefined;
  readonly buffer?: number | undefined;
  readonly channels: readonly DmaChannel[];
}

/** The 405GP's. */
const DEFAULT_BUFFER_BYTES = 32;

class DmaSource implements StepSource {
  private readonly waiting: DmaChannel[];
  private readonly totalBytes: number;
  private offset = 0;
  private movedBytes = 0;

  constructor(private readonly engine: DmaEngine) {
    this.waiting = engine.channels.toSorted((a, b) => (b.priority ?? 0) - (a.priority ?? 0));
    this.totalBytes = engine.channels.reduce((sum, { bytes }) => sum + bytes, 0);
  }

  fill(batch: StepBatch): void {
    const { start = 0, buffer = DEFAULT_BUFFER_BYTES } = this.engine;
    const [channel] = this.waiting;
    if (channel === undefined) return;
    const { from, to, bytes, fixed, unit = buffer, gap = 0, priority } = channel;
    while (this.offset < bytes && batch.length < BATCH_STEPS) {
      const { offset } = this;
      const count = Math.min(unit, buffer, bytes - offset);
      batch.push(
        Step.Read,
        this.movedBytes === 0 ? start : gap,
        count,
        BY_ADDRESS,
        fixed === 'from' ? from : from + offset,
      );
      batch.push(Step.Write, 0, count, BY_ADDRESS, fixed === 'to' ? to : to + offset);
      this.offset += count;
      this.movedBytes += count;
    }
    batch.stimulus = new Array(batch.length).fill({ priority });
    if (this.offset < bytes) return;
    this.waiting.shift();
    this.offset = 0;
  }

  progress(): number {
    return this.movedBytes / this.totalBytes;
  }
}

/** An engine that reads into its one buffer and then writes it out. Channels go by priority, the lowest first in a tie. */
export function dmaWorkload(engine: DmaEngine): Workload {
  return {
    name: engine.name,
    prepare: () => ({ threads: [{ name: engine.name, open: () => new DmaSource(engine) }] }),
  };
}
