import { BATCH_STEPS, BY_ADDRESS, type PartResult, Step, type StepBatch, type StepSource } from '@tracebus/kernel';
import {
  Action,
  BATCH_POINTS,
  Cache,
  CachedPoints,
  Caches,
  packReference,
  Reference,
  SyncBatch,
  type SyncSource,
} from '@tracebus/trace';
import type { Threads, Workload } from '../workload.ts';
import type { CacheSettings } from './cache-spec.ts';
import type { Dialect, ReferenceSink } from './dialects.ts';
import { type ByteStream, Lines } from './lines.ts';

/** A stream is held back only by what its bus and memory will take. */
const UNLIMITED = { outstanding: 1 << 16 };

export interface MemoryTraceInspection {
  readonly kind: 'memory trace';
  readonly name: string;
  readonly format: string;
  readonly fetches: number;
  readonly reads: number;
  readonly writes: number;
  readonly highestAddress: number;
  /** On a bus that takes no time. */
  readonly cycles: number;
  readonly caches?: readonly PartResult[];
}

/** A file's references, in the form that caches take. */
class References implements SyncSource, ReferenceSink {
  /** By `Reference`. */
  readonly counts = new Float64Array(8);
  highestAddress = 0;
  cycle = 0;
  private readonly lines: Lines;
  private readonly batch = new SyncBatch(BATCH_POINTS);

  constructor(
    stream: ByteStream,
    private readonly dialect: Dialect,
    private readonly cache: CacheSettings | undefined,
  ) {
    this.lines = new Lines(stream);
  }

  next(): SyncBatch | undefined {
    const { batch, lines, dialect } = this;
    batch.length = 0;
    // A line can hold two references.
    while (batch.length < BATCH_POINTS - 1 && lines.advance())
      if (!dialect.parse(lines.scanner, this)) lines.refuse(`${dialect.expected} (the ${dialect.format} format)`);
    return batch.length > 0 ? batch : undefined;
  }

  progress(): number {
    return this.lines.share;
  }

  add(reference: Reference, address: number, bytes: number, gapCycles: number): void {
    const ignored = reference === Reference.Fetch && this.cache?.fetches === 'ignored';
    this.counts[reference]++;
    this.cycle += gapCycles;
    if (address > this.highestAddress) this.highestAddress = address;
    this.batch.push(ignored ? Action.None : Action.Fill, gapCycles, packReference(reference, bytes), address);
  }

  addAt(reference: Reference, address: number, bytes: number, cycle: number): void {
    this.add(reference, address, bytes, Math.max(0, cycle - this.cycle));
  }
}

class AccessSource implements StepSource {
  private points: SyncBatch | undefined = undefined;
  private index = 0;
  private cycle = 0;

  constructor(
    private readonly source: SyncSource,
    private readonly pace: Dialect['pace'],
  ) {}

  fill(batch: StepBatch): void {
    const timed = this.pace === 'timed';
    if (this.pace !== 'processor') batch.stimulus ??= new Array(BATCH_STEPS).fill(UNLIMITED);
    if (this.points === undefined || this.index === this.points.length) {
      this.points = this.source.next();
      this.index = 0;
    }
    if (this.points === undefined) return;
    const { length, action, cycles, bytes, operand } = this.points;
    for (; this.index < length && batch.length < BATCH_STEPS - 1; this.index++) {
      const { index } = this;
      const writes = action[index] === Action.Write || action[index] === Action.WriteBack;
      const kind = action[index] === Action.None ? Step.Compute : writes ? Step.Write : Step.Read;
      this.cycle += cycles[index];
      if (timed && cycles[index] > 0) batch.push(Step.WaitUntil, 0, 0, 0, this.cycle);
      batch.push(kind, timed ? 0 : cycles[index], bytes[index], BY_ADDRESS, operand[index]);
    }
  }

  progress(): number {
    return this.source.progress();
  }
}

/** One master that makes the accesses of a memory trace, reading the file as it goes. */
export class MemoryTrace implements Workload {
  readonly name: string;

  constructor(
    private readonly stream: ByteStream,
    private readonly dialect: Dialect,
    private readonly cache?: CacheSettings,
  ) {
    this.name = stream.name;
  }

  prepare(): Threads {
    const { name, points, results } = this.open();
    return { threads: [{ name, open: () => new AccessSource(points, this.dialect.pace) }], caches: results };
  }

  inspect(onProgress?: (share: number) => void): MemoryTraceInspection {
    const { references, points, results } = this.open();
    while (points.next() !== undefined) onProgress?.(points.progress());
    const { counts, highestAddress, cycle: cycles } = references;
    const [fetches, reads, writes] = counts;
    const { name, dialect, cache } = this;
    const facts = { format: dialect.format, fetches, reads, writes, highestAddress, cycles };
    return { kind: 'memory trace', name, ...facts, ...(cache && { caches: results() }) };
  }

  private open() {
    const { cache } = this;
    const name = this.name
      .replace(/^.*[/\\]/, '')
      .replace(/\.gz$/i, '')
      .replace(/(?<=.)\.[^.]*$/, '');
    const references = new References(this.stream, this.dialect, cache);
    const data = cache && new Cache(cache);
    const instruction = cache?.fetches === 'separate' ? new Cache(cache) : undefined;
    const results = (): PartResult[] => [
      ...(data ? [{ name, statistics: { ...data.counts } }] : []),
      ...(instruction ? [{ name: `${name} instructions`, statistics: { ...instruction.counts } }] : []),
    ];
    return { name, references, points: new CachedPoints(references, new Caches(instruction ?? data, data)), results };
  }
}
