import { Action, type CacheGeometry, type Cpu, packReference, Reference } from '@tracebus/trace';
import { Cache, NONE } from './cache.ts';
import { DATA_FILTER, INSTRUCTION_FILTER } from './layout.ts';
import { type Memory, READ, WRITE } from './memory.ts';

export interface AddressRange {
  readonly start: number;
  /** The first address past the range. */
  readonly end: number;
}

export interface EventSink {
  event(instruction: number, action: Action, bytes: number, address: number): void;
}

const WORD_BYTES = 4;

/** Turns the accesses that translated code could not settle as cache hits into bus accesses in the trace. */
export class BusInterface {
  readonly instructionCache: Cache;
  readonly dataCache: Cache;
  private readonly fetchedLines = new Set<number>();

  constructor(
    cpu: Cpu,
    private readonly uncached: readonly AddressRange[],
    private readonly memory: Memory,
    private readonly sink: EventSink,
    private readonly keepsAddresses: boolean,
  ) {
    const used = (geometry: CacheGeometry) => (keepsAddresses ? { ...geometry, sizeBytes: 0 } : geometry);
    this.instructionCache = new Cache(used(cpu.instructionCache), memory, INSTRUCTION_FILTER);
    this.dataCache = new Cache(used(cpu.dataCache), memory, DATA_FILTER);
  }

  isCached(cache: Cache, address: number, bytes: number): boolean {
    return cache.geometry.sizeBytes > 0 && this.isCacheable(address, bytes);
  }

  /** False only for code that never ran. */
  mayHaveRun(address: number): boolean {
    return this.fetchedLines.has(address >>> this.instructionCache.lineShift);
  }

  fetch(address: number, instruction: number): void {
    const cache = this.instructionCache;
    const line = address >>> cache.lineShift;
    this.fetchedLines.add(line);
    if (this.isCached(cache, address, WORD_BYTES)) this.useLine(cache, line, instruction, false, Action.Fetch);
    else this.bypass(Reference.Fetch, Action.Fetch, address, WORD_BYTES, instruction);
  }

  access(address: number, bytes: number, write: boolean, instruction: number): void {
    const cache = this.dataCache;
    const needed = write ? WRITE : READ;
    const last = address + bytes - 1;
    if (!(this.memory.protection(address) & this.memory.protection(last) & needed))
      this.memory.check(address, bytes, needed);
    const cached = this.isCached(cache, address, bytes);
    const through = write && cache.geometry.writeThrough;
    if (!cached || through)
      this.bypass(
        write ? Reference.Store : Reference.Load,
        write ? Action.Write : Action.Read,
        address,
        bytes,
        instruction,
      );
    if (!cached) return;
    for (let line = address >>> cache.lineShift; line <= last >>> cache.lineShift; line++) {
      if (!through || cache.find(line) !== NONE) this.useLine(cache, line, instruction, write && !through, Action.Fill);
    }
  }

  /** Stores zeros over an aligned block. A line that it covers whole needs no fill. */
  zero(address: number, bytes: number, instruction: number): void {
    const cache = this.dataCache;
    const { lineBytes, writeThrough } = cache.geometry;
    this.memory.write(address, new Uint8Array(bytes));
    if (this.refer(Reference.Zero, address, bytes, instruction)) return;
    if (lineBytes > bytes || writeThrough || !this.isCached(cache, address, bytes)) {
      this.access(address, bytes, true, instruction);
      return;
    }
    for (let at = address; at < address + bytes; at += lineBytes) {
      this.useLine(cache, at >>> cache.lineShift, instruction, true, Action.None);
    }
  }

  /** A prefetch, which never faults. */
  touch(address: number, instruction: number): void {
    const readable = this.memory.protection(address) & READ;
    if (readable) this.refer(Reference.Prefetch, address, 1, instruction);
    if (readable && this.isCached(this.dataCache, address, 1)) this.access(address, 1, false, instruction);
  }

  /** Writes a line back if it is dirty. */
  flush(address: number, invalidates: boolean, instruction: number): void {
    const cache = this.dataCache;
    const line = address >>> cache.lineShift;
    const slot = cache.find(line);
    this.refer(invalidates ? Reference.Flush : Reference.Clean, address, 1, instruction);
    if (slot === NONE) return;
    if (cache.clean(slot)) this.transferLine(cache, Action.WriteBack, line, instruction);
    if (invalidates) cache.invalidate(slot);
  }

  private isCacheable(address: number, bytes: number): boolean {
    const { uncached } = this;
    for (let index = 0; index < uncached.length; index++) {
      if (address < uncached[index].end && address + bytes > uncached[index].start) return false;
    }
    return true;
  }

  /** Leaves a reference to the caches of the replay, if that is wanted. Returns whether it did. */
  private refer(reference: Reference, address: number, bytes: number, instruction: number): boolean {
    if (!this.keepsAddresses || !this.isCacheable(address, bytes)) return false;
    this.sink.event(instruction, Action.Fill, packReference(reference, bytes), address);
    return true;
  }

  private bypass(reference: Reference, action: Action, address: number, bytes: number, instruction: number): void {
    if (!this.refer(reference, address, bytes, instruction)) this.sink.event(instruction, action, bytes, address);
  }

  private useLine(cache: Cache, line: number, instruction: number, dirties: boolean, onMiss: Action): void {
    let slot = cache.find(line);
    if (slot === NONE) {
      slot = cache.allocate(line);
      if (onMiss !== Action.None) this.transferLine(cache, onMiss, line, instruction);
      if (cache.writtenBack !== NONE) this.transferLine(cache, Action.WriteBack, cache.writtenBack, instruction);
    }
    const address = (line << cache.lineShift) >>> 0;
    const filtered = this.isCached(cache, address, cache.geometry.lineBytes);
    cache.use(slot, instruction, dirties, filtered, (this.memory.protection(address) & WRITE) !== 0);
  }

  private transferLine(cache: Cache, action: Action, line: number, instruction: number): void {
    this.sink.event(instruction, action, cache.geometry.lineBytes, line << cache.lineShift);
  }
}
