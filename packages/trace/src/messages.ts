import { CHUNK_BYTES, ChunkBuffer } from './chunk-buffer.ts';
import { Action, mayUseChannel } from './program.ts';
import { Cursor } from './replay/cursors.ts';
import { type ChunkSink, Stream, type Trace } from './trace.ts';

export const Exchange = { Send: 0, Receive: 1, Release: 2 } as const;
export type Exchange = (typeof Exchange)[keyof typeof Exchange];

/** What a thread does on a channel at one of its markers. `file/trace.proto` describes the fields. */
export interface Message {
  marker: number;
  exchange: Exchange;
  channel: number;
  bytes: number;
  count: number;
  holders: number;
}

/** Writes one thread's messages, in order of marker. */
export class MessageWriter {
  private readonly buffer: ChunkBuffer;
  private lastMarker = 0;
  private readonly lastCounts: number[] = [];

  constructor(thread: number, sink: ChunkSink) {
    this.buffer = new ChunkBuffer(CHUNK_BYTES, (count, data) => sink(thread, Stream.Messages, { count, data }));
  }

  write(marker: number, exchange: Exchange, channel: number, count = 0, bytes = 0, holders = 0): void {
    const { buffer } = this;
    buffer.varint(marker - this.lastMarker);
    buffer.varint(exchange + 4 * channel);
    this.lastMarker = marker;
    if (exchange !== Exchange.Release) {
      const change = count - (this.lastCounts[channel] ?? 0);
      buffer.varint(change < 0 ? -2 * change - 1 : 2 * change);
      this.lastCounts[channel] = count;
    }
    if (exchange === Exchange.Send) {
      buffer.varint(bytes);
      buffer.varint(holders >>> 0);
    }
    buffer.count++;
    buffer.flushIfFull();
  }

  /** Returns the number written. */
  finish(): number {
    this.buffer.flush();
    return this.buffer.total;
  }
}

/** Shows the next message in its fields. After the last, `marker` is `Infinity`. */
export class MessageCursor extends Cursor implements Message {
  marker = 0;
  exchange: Exchange = Exchange.Send;
  channel = 0;
  bytes = 0;
  count = 0;
  holders = 0;
  private left = 0;
  private readonly lastCounts = new Map<number, number>();

  constructor(trace: Trace, thread: number) {
    super(trace, thread, Stream.Messages);
    this.next();
  }

  next(): void {
    if (this.left === 0) this.left = this.load();
    if (this.left-- === 0) {
      if (this.loaded !== (this.trace.program.threads[this.thread].messages ?? 0)) this.fail('messages are missing');
      this.marker = Infinity;
      return;
    }
    this.marker += this.varint();
    const head = this.varint();
    const sends = head % 4 === Exchange.Send;
    this.exchange = (head % 4) as Exchange;
    this.channel = Math.floor(head / 4);
    if (
      head % 4 > Exchange.Release ||
      !mayUseChannel(this.trace.program, this.thread, sends ? Action.Send : Action.Receive, this.channel)
    ) {
      this.fail(`a message uses channel ${this.channel} in a way that this thread cannot`);
    }
    if (this.exchange === Exchange.Release) return;
    const zigzag = this.varint();
    this.count = (this.lastCounts.get(this.channel) ?? 0) + (zigzag % 2 === 0 ? zigzag / 2 : -(zigzag + 1) / 2);
    this.lastCounts.set(this.channel, this.count);
    this.bytes = sends ? this.varint() : 0;
    this.holders = sends ? this.varint() : 0;
  }
}
