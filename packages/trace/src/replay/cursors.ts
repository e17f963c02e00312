import { TraceError } from '../errors.ts';
import { Action } from '../program.ts';
import { ACTION_RADIX } from '../stream-writer.ts';
import { type Chunk, Stream, type Trace } from '../trace.ts';

/** Bits travel in groups of up to 8, the next one lowest, under a leading 1. This is the group without any. */
export const NO_BITS = 1;

/** Reads one stream of one thread, a chunk at a time. */
abstract class Cursor {
  /** Items in the chunks loaded so far. */
  loaded = 0;
  protected data: Uint8Array = new Uint8Array(0);
  protected offset = 0;
  private readonly chunks: Iterator<Chunk>;

  constructor(
    protected readonly trace: Trace,
    private readonly thread: number,
    private readonly stream: Stream,
  ) {
    this.chunks = trace.chunks(thread, stream);
  }

  /** Loads the next chunk and returns its count of items, or 0 at the end of the stream. */
  protected load(): number {
    const { done, value } = this.chunks.next();
    if (done) return 0;
    const { count, data } = value;
    const fits = this.stream === Stream.Bits ? Math.ceil(count / 8) === data.length : count <= data.length;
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
    for (let scale = 128; this.offset < data.length && scale < 2 ** 53; scale *= 128) {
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
  private left = 0;
  private readonly nodes: number;

  constructor(trace: Trace, thread: number) {
    super(trace, thread, Stream.Targets);
    this.nodes = trace.program.nodes.length;
  }

  hasNext(): boolean {
    if (this.left === 0) this.left = this.load();
    return this.left > 0;
  }

  /** The node at which the next indirect jump lands. */
  next(): number {
    if (!this.hasNext()) this.fail('the targets end before the program does');
    this.left--;
    const node = this.varint();
    if (node >= this.nodes) this.fail(`an indirect jump lands at node ${node}, which does not exist`);
    return node;
  }
}

/** Shows the next event in its fields. */
export class EventCursor extends Cursor {
  /** The instruction at which it happens; `Infinity` when none is left. */
  instruction = 0;
  action: Action = Action.None;
  size = 0;
  operand = 0;
  private left = 0;
  private readonly lastOperand = new Int32Array(ACTION_RADIX);

  constructor(trace: Trace, thread: number) {
    super(trace, thread, Stream.Events);
    this.next();
  }

  next(): void {
    if (this.left === 0) {
      this.left = this.load();
      this.lastOperand.fill(0);
      if (this.left === 0) {
        this.instruction = Infinity;
        return;
      }
    }
    this.left--;
    this.instruction += this.varint();
    const head = this.varint();
    const action = head & (ACTION_RADIX - 1);
    const zigzag = this.varint();
    const operand = (this.lastOperand[action] + ((zigzag >>> 1) ^ -(zigzag & 1))) | 0;
    this.lastOperand[action] = operand;
    this.action = action as Action;
    this.size = (head - action) / ACTION_RADIX;
    this.operand = operand >>> 0;
    if (action === Action.None || action >= Action.Escape) this.checkUnusual();
  }

  private checkUnusual(): void {
    if (this.action !== Action.Escape) this.fail(`an event has the unknown action ${this.action}`);
    if (this.operand >= this.trace.program.nodes.length) this.fail('an escape lands at a node that does not exist');
  }
}
