/** Large enough to compress well, and small enough that hundreds of threads can each hold one. */
export const CHUNK_BYTES = 1 << 17;
/** Room for the varints of one item. */
const SLACK_BYTES = 64;

/** Gathers the items of one stream, and hands them on whenever there are enough. */
export class ChunkBuffer {
  readonly data: Uint8Array;
  length = 0;
  count = 0;
  total = 0;

  constructor(
    private readonly limitBytes: number,
    private readonly emit: (count: number, data: Uint8Array) => void,
  ) {
    this.data = new Uint8Array(limitBytes + SLACK_BYTES);
  }

  varint(value: number): void {
    const { data } = this;
    let rest = value;
    for (; rest > 0x7fffffff; rest = Math.floor(rest / 128)) data[this.length++] = (rest % 128) | 128;
    for (; rest > 127; rest >>= 7) data[this.length++] = rest | 128;
    data[this.length++] = rest;
  }

  /** Returns whether it flushed. */
  flushIfFull(): boolean {
    if (this.length < this.limitBytes) return false;
    this.flush();
    return true;
  }

  flush(): void {
    if (this.count > 0) this.emit(this.count, this.data.slice(0, this.length));
    this.total += this.count;
    this.count = 0;
    this.length = 0;
  }
}
