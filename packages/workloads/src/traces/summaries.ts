import { cyclesAt, type Pace, type Skipped, type Stretch } from '@tracebus/kernel';
import { Action, copyOf, type SyncBatch, type SyncSource } from '@tracebus/trace';

/** Batches to read ahead of a stream, at 25 kB each, and of kept sums, which cost nothing. */
const [STREAMED_AHEAD, KEPT_AHEAD] = [128, 1024];
/** Batches are alike if their mean gaps differ by no more than this share. */
const ALIKE = 0.2;

/** Kept batches are summed once, for all the buses tried. `null` marks one that holds more than accesses. */
const knownTotals = new WeakMap<SyncBatch, Skipped | null>();

function totalsOf({ length, action, cycles, bytes }: SyncBatch): Skipped | null {
  const totals = { transactions: length, gapCycles: 0, bytes: 0 };
  for (let index = 0; index < length; index++) {
    if (action[index] === Action.None || action[index] > Action.Write) return null;
    totals.gapCycles += cycles[index];
    totals.bytes += bytes[index];
  }
  return length > 0 ? totals : null;
}

/** A thread's sync points, of which whole batches can be summarised and passed over. */
export class SummarisedPoints implements SyncSource {
  private current: SyncBatch | undefined = undefined;
  private currentTotals: Skipped | null | undefined = undefined;
  private readonly ahead: { batch: SyncBatch; totals: Skipped | null }[] = [];
  /** How many of the batches ahead belong to the stretch last told. */
  private alike = 0;
  private ended = false;

  constructor(private readonly points: SyncSource) {}

  next(): SyncBatch | undefined {
    const read = this.ahead.shift();
    this.current = read?.batch ?? (this.ended ? undefined : this.points.next());
    this.currentTotals = read?.totals;
    this.alike--;
    return this.current;
  }

  progress(): number {
    return this.points.progress();
  }

  stretch(): Stretch | undefined {
    if (this.currentTotals === undefined) this.currentTotals = this.current && totalsOf(this.current);
    const first = this.currentTotals;
    if (!first) return undefined;
    const gapCycles = first.gapCycles / first.transactions;
    const sum = { ...first };
    for (this.alike = 0; this.alike < this.ahead.length || this.readAhead(); this.alike++) {
      const { totals } = this.ahead[this.alike];
      if (totals === null || Math.abs(totals.gapCycles / totals.transactions - gapCycles) > ALIKE * gapCycles) break;
      add(sum, totals);
    }
    return {
      transactions: sum.transactions - first.transactions,
      meanGapCycles: sum.gapCycles / sum.transactions,
      meanBytes: sum.bytes / sum.transactions,
      recorded: true,
    };
  }

  skip(cycles: number, pace: Pace): Skipped {
    const skipped = { transactions: 0, gapCycles: 0, bytes: 0 };
    while (this.alike > 0) {
      const totals = this.ahead[0].totals as Skipped;
      if (cyclesAt(pace, skipped) + cyclesAt(pace, totals) > cycles) break;
      add(skipped, totals);
      this.next();
    }
    return skipped;
  }

  private readAhead(): boolean {
    const { points, ahead } = this;
    if (this.ended || ahead.length >= (points.kept ? KEPT_AHEAD : STREAMED_AHEAD)) return false;
    const read = points.next();
    this.ended = read === undefined;
    if (read === undefined) return false;
    if (points.kept && !knownTotals.has(read)) knownTotals.set(read, totalsOf(read));
    ahead.push(
      points.kept
        ? { batch: read, totals: knownTotals.get(read) ?? null }
        : { batch: copyOf(read), totals: totalsOf(read) },
    );
    return true;
  }
}

function add(sum: Skipped, more: Skipped): void {
  sum.transactions += more.transactions;
  sum.gapCycles += more.gapCycles;
  sum.bytes += more.bytes;
}
