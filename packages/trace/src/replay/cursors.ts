import { TraceError } from '../errors.ts';
import { Action } from '../program.ts';
import { ACTION_RADIX } from '../stream-writer.ts';
import { type Chunk, Stream, type Trace } from '../trace.ts';

/** Bits travel in groups of up to 8, the next one lowest, under a leading 1. This is the group without any. */
export const NO_BITS = 1;

/** Reads one stream of one thread, a chunk at a time. */
export abstract class Cursor {
  /** Items in the chunks loaded so far. */
  loaded = 0;
  protected data: Uint8Array = new Uint8Array(0);
  protected offset = 0;
  private readonly chunks: Iterator<Chunk>;

  constructor(
    protected readonly trace: Trace,
    protected readonly thread: number,
    protected readonly stream: Stream,
  ) {
    this.chunks = trace.chunks(thread, stream);
  }

  /** Loads the next chunk and returns its count of items, or 0 at the end of the stream. */
  protected load(): number {
    const { done, value } = this.chunks.next();
    if (done) return 0;
    const { count, data } = value;
    const fits =
      this.stream === Stream.Bits
        ? Math.ceil(count / 8) === data.length
        : this.stream === Stream.Targets || count <= data.length;
    if (count === 0 || !fits) this.fail(`a chunk of ${data.length} bytes cannot hold its ${count} items`);
    this.data = data;
    this.offset = 0;
    this.loaded += count;
    return count;
  }

  protected varint(): number {
    const { data } = this;
    let byte = data[this.offset++];
    if (byte < 128) return byte;
    let value = byte & 127;
    // Up to 28 bits fit a small integer, which is much quicker.
    for (let shift = 7; shift < 28 && this.offset < data.length; shift += 7) {
      byte = data[this.offset++];
      value |= (byte & 127) << shift;
      if (byte < 128) return value;
    }
    for (let scale = 2 ** 28; this.offset < data.length && scale < 2 ** 53; scale *= 128) {
      byte = data[this.offset++];
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
    return this.fail('a chunk ends in the middle of a number');
  }

  protected fail(cause: string): never {
    throw new TraceError(this.trace.name, `thread ${this.trace.program.threads[this.thread].name}: ${cause}`);
  }
}

export class BitCursor extends Cursor {
  /** `bytes` holds whole groups from `position` up to `end`. A hot loop may take them itself. */
  bytes: Uint8Array = new Uint8Array(0);
  position = 0;
  end = 0;
  private tail = NO_BITS;

  constructor(trace: Trace, thread: number) {
    super(trace, thread, Stream.Bits);
  }

  /** The next group, or `NO_BITS` at the end of the stream. */
  next(): number {
    if (this.position === this.end && this.tail === NO_BITS) {
      const count = this.load();
      if (count === 0) return NO_BITS;
      this.bytes = this.data;
      this.position = 0;
      this.end = Math.floor(count / 8);
      const lead = 1 << (count % 8);
      this.tail = lead === 1 ? NO_BITS : lead | (this.data[this.end] & (lead - 1));
    }
    if (this.position < this.end) return 256 | this.bytes[this.position++];
    const { tail } = this;
    this.tail = NO_BITS;
    return tail;
  }
}

export class TargetCursor extends Cursor {
  /** The node at which the next `repeats` indirect jumps land. */
  private node = 0;
  private repeats = 0;
  private left = 0;

  constructor(trace: Trace, thread: number) {
    super(trace, thread, Stream.Targets);
  }

  hasNext(): boolean {
    if (this.repeats > 0) return true;
    if (this.left === 0) this.left = this.load();
    if (this.left === 0) return false;
    const head = this.varint();
    this.node = Math.floor(head / 2);
    this.repeats = head % 2 === 0 ? 1 : this.varint();
    this.left -= this.repeats;
    if (this.repeats === 0 || this.left < 0) this.fail('a run of targets does not fit its chunk');
    if (this.node >= this.trace.program.nodes.length)
      this.fail(`a jump lands at node ${this.node}, which does not exist`);
    return true;
  }

  /** The node at which the next indirect jump lands. */
  next(): number {
    if (!this.hasNext()) this.fail('the targets end before the program does');
    this.repeats--;
    return this.node;
  }
}

const DECODED_EVENTS = 1024;

/** Decodes events a block at a time. A hot loop may read the arrays from `index` up to `count` itself. */
export class EventCursor extends Cursor {
  /** The instruction at which each happens, or for a sum the cycle. After the last event comes one at `Infinity`. */
  readonly positions = new Float64Array(DECODED_EVENTS);
  readonly actions = new Uint8Array(DECODED_EVENTS);
  readonly sizes = new Float64Array(DECODED_EVENTS);
  readonly operands = new Uint32Array(DECODED_EVENTS);
  index = 0;
  count = 0;
  private left = 0;
  private readonly lastOperand = new Int32Array(ACTION_RADIX);

  constructor(trace: Trace, thread: number, stream: Stream = Stream.Events) {
    super(trace, thread, stream);
    this.decode(0);
  }

  get position(): number {
    return this.positions[this.index];
  }

  get action(): Action {
    return this.actions[this.index] as Action;
  }

  get size(): number {
    return this.sizes[this.index];
  }

  get operand(): number {
    return this.operands[this.index];
  }

  next(): void {
    if (++this.index === this.count) this.decode(this.positions[this.count - 1]);
  }

  private decode(lastPosition: number): void {
    const { positions, actions, sizes, operands, lastOperand } = this;
    if (this.left === 0) {
      this.left = this.load();
      lastOperand.fill(0);
    }
    const { data } = this;
    const count = Math.min(this.left, DECODED_EVENTS);
    let position = lastPosition;
    for (let index = 0; index < count; index++) {
      let head: number;
      const { offset } = this;
      // Most events start with a byte or two of distance, and two bytes that say "a line of this size".
      const wide = offset + 4 < data.length ? data[offset] >> 7 : 2;
      if (wide < 2 && data[offset + wide] < 128 && data[offset + wide + 1] >= 128 && data[offset + wide + 2] < 128) {
        position += (data[offset] & 127) | ((data[offset + 1] << 7) & -wide);
        head = (data[offset + wide + 1] & 127) | (data[offset + wide + 2] << 7);
        this.offset = offset + wide + 3;
      } else {
        position += this.varint();
        head = this.varint();
      }
      const zigzag = this.varint();
      const action = head & (ACTION_RADIX - 1);
      const operand = (lastOperand[action] + ((zigzag >>> 1) ^ -(zigzag & 1))) | 0;
      lastOperand[action] = operand;
      positions[index] = position;
      actions[index] = action;
      sizes[index] = (head - action) * (1 / ACTION_RADIX);
      operands[index] = operand;
      if (action === Action.None || action >= Action.Escape) this.checkUnusual(action, operand >>> 0);
    }
    if (count === 0) positions[0] = Infinity;
    this.left -= count;
    this.index = 0;
    this.count = Math.max(1, count);
  }

  private checkUnusual(action: number, operand: number): void {
    if (action !== (this.stream === Stream.Sums ? Action.None : Action.Escape))
      this.fail(`an event has the unknown action ${action}`);
    if (action === Action.Escape && operand >= this.trace.program.nodes.length)
      this.fail('an escape lands at a node that does not exist');
  }
}
