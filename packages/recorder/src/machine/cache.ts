import type { CacheGeometry } from '@tracebus/trace';
import { FILTER_ENTRIES, FILTER_ENTRY_SHIFT, LAST_USE, READ_TAG, WRITE_TAG } from './layout.ts';
import type { Memory } from './memory.ts';

export const NONE = -1;

/**
 * A set-associative cache of line numbers. Translated code handles hits by itself: it finds the line in a direct-mapped
 * filter and stamps the time of use there. Everything else comes here.
 */
export class Cache {
  readonly lineShift: number;
  private readonly setMask: number;
  private readonly ways: number;
  private readonly lru: boolean;
  /** By slot: the ways of set 0, then of set 1, and so on. */
  private readonly lines: Int32Array;
  private readonly dirty: Uint8Array;
  /** Out of date while the line is in the filter. */
  private readonly lastUse: Float64Array;
  private readonly nextVictim: Int32Array;
  /** The line that the last `allocate` had to write back, or `NONE`. */
  writtenBack = NONE;

  constructor(
    readonly geometry: CacheGeometry,
    private readonly memory: Memory,
    readonly filter: number,
  ) {
    const slots = geometry.sizeBytes / geometry.lineBytes;
    this.lineShift = Math.log2(geometry.lineBytes);
    this.ways = slots === 0 ? 0 : geometry.ways;
    this.setMask = Math.max(1, slots / geometry.ways) - 1;
    this.lru = geometry.replacement === 'lru';
    this.lines = new Int32Array(slots).fill(NONE);
    this.dirty = new Uint8Array(slots);
    this.lastUse = new Float64Array(slots).fill(-1);
    this.nextVictim = new Int32Array(this.setMask + 1);
    memory.words.fill(NONE, filter >> 2, (filter + (FILTER_ENTRIES << FILTER_ENTRY_SHIFT)) >> 2);
  }

  /** The offset of a line's entry in the filter. */
  entryOf(line: number): number {
    return this.filter + ((line & (FILTER_ENTRIES - 1)) << FILTER_ENTRY_SHIFT);
  }

  /** The slot that holds a line, or `NONE`. */
  find(line: number): number {
    const first = (line & this.setMask) * this.ways;
    for (let slot = first; slot < first + this.ways; slot++) if (this.lines[slot] === line) return slot;
    return NONE;
  }

  /** Makes room for a line that is not there, and returns its slot. */
  allocate(line: number): number {
    const slot = this.victim(line & this.setMask);
    this.writtenBack = this.dirty[slot] ? this.lines[slot] : NONE;
    this.invalidate(slot);
    this.lines[slot] = line;
    return slot;
  }

  /** Marks a use. With `filtered`, translated code will handle further hits. */
  use(slot: number, instruction: number, dirties: boolean, filtered: boolean, writable: boolean): void {
    const { words } = this.memory;
    const line = this.lines[slot];
    const entry = this.entryOf(line);
    if (dirties) this.dirty[slot] = 1;
    this.lastUse[slot] = instruction;
    if (!filtered) return;
    const displaced = words[(entry + READ_TAG) >> 2];
    if (displaced !== NONE && displaced !== line) this.unfilter(this.find(displaced));
    words[(entry + READ_TAG) >> 2] = line;
    words[(entry + WRITE_TAG) >> 2] = writable && this.dirty[slot] ? line : NONE;
    this.memory.setCount(entry + LAST_USE, instruction);
  }

  /** Makes a slot clean, and returns whether it was dirty. */
  clean(slot: number): boolean {
    const wasDirty = this.dirty[slot] === 1;
    this.unfilter(slot);
    this.dirty[slot] = 0;
    return wasDirty;
  }

  invalidate(slot: number): void {
    this.clean(slot);
    this.lines[slot] = NONE;
    this.lastUse[slot] = -1;
  }

  /** Sends the next use of every line here, as is needed when pages change their protection. */
  emptyFilter(): void {
    for (let slot = 0; slot < this.lines.length; slot++) this.unfilter(slot);
  }

  private victim(set: number): number {
    const first = set * this.ways;
    if (!this.lru) {
      const way = this.nextVictim[set];
      this.nextVictim[set] = way + 1 === this.ways ? 0 : way + 1;
      return first + way;
    }
    let oldest = first;
    for (let slot = first; slot < first + this.ways; slot++) {
      this.refreshLastUse(slot);
      if (this.lastUse[slot] < this.lastUse[oldest]) oldest = slot;
    }
    return oldest;
  }

  /** Returns whether the slot's line is in the filter. */
  private refreshLastUse(slot: number): boolean {
    const line = this.lines[slot];
    const entry = this.entryOf(line);
    if (line === NONE || this.memory.words[(entry + READ_TAG) >> 2] !== line) return false;
    this.lastUse[slot] = this.memory.count(entry + LAST_USE);
    return true;
  }

  private unfilter(slot: number): void {
    if (!this.refreshLastUse(slot)) return;
    const entry = this.entryOf(this.lines[slot]);
    this.memory.words[(entry + READ_TAG) >> 2] = NONE;
    this.memory.words[(entry + WRITE_TAG) >> 2] = NONE;
  }
}
