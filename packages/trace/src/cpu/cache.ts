import type { CacheGeometry } from './timing.ts';

export const NO_LINE = -1;

/** A set-associative cache of line numbers, which may be above 2^32. */
export class Cache {
  readonly counts = { hits: 0, misses: 0, evictions: 0, writeBacks: 0 };
  /** The dirty line that the last miss displaced, or `NO_LINE`. */
  writtenBack = NO_LINE;
  private readonly setMask: number;
  /** By slot: the ways of set 0, then of set 1, and so on. */
  private readonly lines: Float64Array;
  private readonly dirty: Uint8Array;
  private readonly lastUse: Float64Array;
  private readonly nextVictim: Int32Array;
  private uses = 0;

  constructor(readonly geometry: CacheGeometry) {
    const slots = geometry.sizeBytes / geometry.lineBytes;
    this.setMask = slots / geometry.ways - 1;
    this.lines = new Float64Array(slots).fill(NO_LINE);
    this.dirty = new Uint8Array(slots);
    this.lastUse = new Float64Array(slots);
    this.nextVictim = new Int32Array(this.setMask + 1);
  }

  /** Returns whether the line was there. If not, it is now, unless `allocates` is false. */
  use(line: number, dirties: boolean, allocates = true): boolean {
    const found = this.find(line);
    if (found >= 0) this.counts.hits++;
    else this.counts.misses++;
    if (found < 0 && !allocates) return false;
    const slot = found < 0 ? this.allocate(line) : found;
    if (dirties) this.dirty[slot] = 1;
    this.lastUse[slot] = ++this.uses;
    return found >= 0;
  }

  /** Returns whether the line has to be written back. */
  clean(line: number): boolean {
    const slot = this.find(line);
    if (slot < 0 || this.dirty[slot] === 0) return false;
    this.dirty[slot] = 0;
    this.counts.writeBacks++;
    return true;
  }

  invalidate(line: number): void {
    const slot = this.find(line);
    if (slot < 0) return;
    this.lines[slot] = NO_LINE;
    this.dirty[slot] = this.lastUse[slot] = 0;
  }

  private find(line: number): number {
    const { ways } = this.geometry;
    const first = (line & this.setMask) * ways;
    for (let slot = first; slot < first + ways; slot++) if (this.lines[slot] === line) return slot;
    return -1;
  }

  private allocate(line: number): number {
    const { ways, replacement } = this.geometry;
    const set = line & this.setMask;
    let slot = set * ways;
    if (replacement === 'lru') {
      for (let other = slot + 1; other < (set + 1) * ways; other++)
        if (this.lastUse[other] < this.lastUse[slot]) slot = other;
    } else {
      slot += this.nextVictim[set];
      this.nextVictim[set] = (this.nextVictim[set] + 1) % ways;
    }
    this.writtenBack = this.dirty[slot] ? this.lines[slot] : NO_LINE;
    if (this.lines[slot] !== NO_LINE) this.counts.evictions++;
    this.counts.writeBacks += this.dirty[slot];
    this.lines[slot] = line;
    this.dirty[slot] = 0;
    return slot;
  }
}
