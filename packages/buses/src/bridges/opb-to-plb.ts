import {
  type Bridge,
  type BridgeContext,
  ClockCrossing,
  defineBridge,
  type Forwarded,
  InputError,
  type Outcome,
  type Parameters,
  type Piece,
  Reply,
  type Stimulus,
  type Transaction,
  type Values,
} from '@tracebus/kernel';
import { ErrorRegisters } from './error-registers.ts';

const WORD_BYTES = 4;
const BUFFER_BYTES = 16 * WORD_BYTES;
const DECODE_CYCLES = 1;
const MAX_RANGES = 4;

const perRange = (what: string) =>
  ({
    type: 'integers',
    minimum: 0,
    maximum: 1,
    default: [0],
    description: `1 to ${what}: one value for all ranges, or one each.`,
  }) as const;

const parameters = {
  priority: { type: 'integer', default: 0, minimum: 0, maximum: 3, description: 'Of its PLB requests.' },
  ranges: {
    type: 'integers',
    minimum: 0,
    default: [0],
    description: 'The lowest address of each of up to four ranges, in order.',
  },
  prefetch: perRange('read lines ahead when seqAddr is high'),
  burst: perRange('write several words as one fixed-length burst'),
  line: perRange('write whole lines as lines, where bursts are off'),
  lineWords: { type: 'integer', default: 8, minimum: 4, maximum: 16, description: '4, 8 or 16.' },
  abortDelayCycles: {
    type: 'integer',
    default: 10,
    minimum: 1,
    description: 'OPB cycles from the abort signal to a retry, for a read that the PLB has already taken.',
  },
  syncCycles: {
    type: 'integer',
    default: 1,
    minimum: 0,
    description: 'Pipeline registers each way, in cycles of the bus being entered. Assumed.',
  },
} as const satisfies Parameters;

/** A read that an OPB master is waiting on. Addresses count up from its first word. */
interface Read {
  readonly transaction: Transaction;
  readonly prefetches: boolean;
  /** The next address that the master wants, and the first not yet requested from the PLB. */
  wanted: number;
  requestedTo: number;
  /** Data has arrived up to each of these addresses, by these OPB cycles. */
  readonly arrivals: { to: number; cycle: number; failed: boolean }[];
  /** The end of what the next beat will bring. */
  nextBeatTo: number;
  retryCycle: number;
}

/** Xilinx's OPB-to-PLB bridge: a 32-bit OPB slave that handles one transaction at a time. */
class OpbToPlb implements Bridge {
  readonly name: string;
  readonly widthBytes = WORD_BYTES;
  readonly retryWaitCycles = DECODE_CYCLES;
  readonly registers = new ErrorRegisters();
  private readonly toPlb: ClockCrossing;
  private readonly toOpb: ClockCrossing;
  private readonly lineBytes: number;
  /** The OPB cycle from which the PLB side is idle. */
  private idleCycle = 0;
  /** On the PLB now, and the writes that will follow it. */
  private current: Forwarded | undefined;
  private queued: Forwarded[] = [];
  private filling: Forwarded | undefined;
  private read: Read | undefined;
  private peakBytes = 0;
  private abortedReads = 0;

  constructor(
    private readonly context: BridgeContext,
    private readonly values: Values<typeof parameters>,
  ) {
    const { near, far } = context;
    const { ranges, lineWords } = values;
    if (near.model !== 'opb')
      throw new InputError(`opb-to-plb must start from an opb bus, but ${near.name} is ${near.model}`);
    if (![1, 2, 3, 4].some((ratio) => Math.abs(far.clockHz / near.clockHz / ratio - 1) < 0.01)) {
      throw new InputError(`the clock of ${far.name} must be 1, 2, 3 or 4 times that of ${near.name}`);
    }
    if (![4, 8, 16].includes(lineWords)) throw new InputError('lineWords must be 4, 8 or 16');
    if (ranges.length > MAX_RANGES || ranges.some((base, index) => base <= ranges[index - 1]))
      throw new InputError('ranges must be at most four rising addresses');
    for (const mode of ['prefetch', 'burst', 'line'] as const) {
      if (![1, ranges.length].includes(values[mode].length))
        throw new InputError(`${mode} must have one value, or one for each range`);
    }
    this.name = context.name;
    this.lineBytes = lineWords * WORD_BYTES;
    this.toPlb = new ClockCrossing(near.clockHz, far.clockHz);
    this.toOpb = new ClockCrossing(far.clockHz, near.clockHz);
  }

  accept(transaction: Transaction, piece: Readonly<Piece>, cycle: number): number {
    const address = transaction.address + piece.offset;
    if (this.filling !== undefined) return this.continueWrite(this.filling, piece, cycle);
    if (this.read !== undefined) return this.continueRead(this.read, address, piece, cycle);
    if (cycle < this.idleCycle || (!transaction.write && this.context.opposite()?.needsFarBus?.(cycle)))
      return this.retry();
    return transaction.write
      ? this.startWrite(transaction, address, piece, cycle)
      : this.startRead(transaction, address, piece, cycle);
  }

  /** Data that was fetched and not taken is thrown away. */
  release(_transaction: Transaction, cycle: number): void {
    this.read = undefined;
    if (this.filling !== undefined) this.flush(this.filling, cycle);
  }

  beat(plbCycle: number): void {
    const { read } = this;
    if (!read?.prefetches || read.nextBeatTo >= read.requestedTo) return;
    this.arrive(read, read.nextBeatTo, plbCycle, false);
    read.nextBeatTo += this.context.far.widthBytes;
  }

  completed(endCycle: number, outcome: Outcome, readData: number | undefined): void {
    const { read } = this;
    if (outcome !== 'ok') this.registers.record(this.current as Forwarded);
    this.current = undefined;
    this.idleCycle = this.toOpb.nextEdge(endCycle + 1) + this.values.syncCycles;
    const next = this.queued.shift();
    if (next !== undefined) this.issue(next, endCycle + 1);
    if (read === undefined) return;
    read.transaction.readData = readData;
    this.arrive(read, read.requestedTo, endCycle, outcome !== 'ok');
    this.prefetch(read, endCycle + 1);
  }

  /** The PLB-to-OPB bridge needs the OPB, which a read here is holding. */
  backOff(cycle: number): void {
    const { read } = this;
    if (read === undefined || this.current === undefined || read.retryCycle !== Infinity) return;
    const withdrawn = this.context.withdraw();
    if (withdrawn) {
      this.current = undefined;
      this.idleCycle = cycle;
    }
    read.retryCycle = withdrawn ? cycle : cycle + this.values.abortDelayCycles;
    this.context.resume(read.transaction, read.retryCycle);
  }

  statistics(): Record<string, number> {
    return {
      peakBufferWords: Math.ceil(this.peakBytes / WORD_BYTES),
      abortedReads: this.abortedReads,
      ...this.registers.statistics(),
    };
  }

  private retry(): number {
    this.context.refused();
    return Reply.Retry;
  }

  private allows(mode: 'prefetch' | 'burst' | 'line', address: number): boolean {
    const settings = this.values[mode];
    const range = this.values.ranges.findLastIndex((base) => base <= address);
    return range >= 0 && settings[settings.length === 1 ? 0 : range] === 1;
  }

  private plbCycleAfter(opbCycle: number): number {
    return this.toPlb.nextEdge(opbCycle + 1) + this.values.syncCycles;
  }

  private issue(forwarded: Forwarded, plbCycle: number): void {
    this.current = forwarded;
    this.idleCycle = Infinity;
    this.context.request(plbCycle, {
      ...forwarded,
      stimulus: { ...forwarded.stimulus, priority: this.values.priority },
    });
  }

  private startWrite(
    { destination, stimulus }: Transaction,
    address: number,
    { bytes, sequential }: Readonly<Piece>,
    cycle: number,
  ): number {
    const write = { write: true, bytes, address, destination, stimulus: { data: stimulus?.data } };
    // A burst must start with a whole word on a doubleword boundary, so any other word goes alone.
    if (sequential && bytes === WORD_BYTES && address % (2 * WORD_BYTES) === 0) this.filling = write;
    else this.flush(write, cycle + DECODE_CYCLES);
    return DECODE_CYCLES;
  }

  private continueWrite(filling: Forwarded, { bytes, sequential }: Readonly<Piece>, cycle: number): number {
    if (bytes !== WORD_BYTES) {
      this.flush(filling, cycle);
      return this.retry();
    }
    this.filling = { ...filling, bytes: filling.bytes + bytes };
    if (!sequential || this.filling.bytes === BUFFER_BYTES) this.flush(this.filling, cycle);
    return 0;
  }

  /** Sends the buffer as one burst, or else as lines and single beats that are locked together. */
  private flush(write: Forwarded, lastCycle: number): void {
    const { lineBytes } = this;
    const beatBytes = this.context.far.widthBytes;
    const end = write.address + write.bytes;
    const parts: [address: number, bytes: number, transfer: string][] = [];
    for (let at = write.address; at < end; at += parts[parts.length - 1][1]) {
      if (this.allows('burst', at)) parts.push([at, end - at, 'burst']);
      else if (this.allows('line', at) && at % lineBytes === 0 && end - at >= lineBytes)
        parts.push([at, lineBytes, 'line']);
      else parts.push([at, Math.min(end - at, beatBytes - (at % beatBytes)), 'single']);
    }
    const [first, ...rest] = parts.map(([address, bytes, transfer], index) => {
      const lock = index < parts.length - 1 ? 'hold' : parts.length > 1 || transfer === 'burst' ? 'release' : 'none';
      return { ...write, address, bytes, stimulus: { ...write.stimulus, transfer, lock } satisfies Stimulus };
    });
    this.peakBytes = Math.max(this.peakBytes, write.bytes);
    this.filling = undefined;
    this.queued = rest;
    this.issue(first, this.plbCycleAfter(lastCycle));
  }

  private startRead(
    transaction: Transaction,
    address: number,
    { bytes, sequential }: Readonly<Piece>,
    cycle: number,
  ): number {
    const prefetches = sequential && this.allows('prefetch', address);
    const read: Read = {
      transaction,
      prefetches,
      wanted: address,
      requestedTo: address,
      arrivals: [],
      nextBeatTo: 0,
      retryCycle: Infinity,
    };
    this.read = read;
    this.fetch(read, bytes, this.plbCycleAfter(cycle + DECODE_CYCLES));
    return Reply.Pending;
  }

  private continueRead(read: Read, address: number, { bytes }: Readonly<Piece>, cycle: number): number {
    const { arrivals, transaction } = read;
    while (arrivals.length > 0 && arrivals[0].to <= address) arrivals.shift();
    const [arrival] = arrivals;
    read.wanted = address;
    if (arrival !== undefined && arrival.cycle <= cycle) {
      read.wanted = address + bytes;
      this.prefetch(read, this.plbCycleAfter(cycle));
      return arrival.failed ? Reply.Error : 0;
    }
    const needsFetch = arrival === undefined && this.current === undefined;
    if (cycle >= read.retryCycle || (needsFetch && this.context.opposite()?.needsFarBus?.(cycle))) {
      this.abortedReads++;
      this.read = undefined;
      return this.retry();
    }
    if (needsFetch && read.retryCycle === Infinity) this.fetch(read, bytes, this.plbCycleAfter(cycle));
    const nextCycle = Math.min(arrival?.cycle ?? Infinity, read.retryCycle);
    if (nextCycle !== Infinity) this.context.resume(transaction, nextCycle);
    return Reply.Pending;
  }

  /** Requests the next word, or its line with that word first. */
  private fetch(read: Read, bytes: number, plbCycle: number): void {
    const { requestedTo: address, prefetches, transaction } = read;
    const beatBytes = this.context.far.widthBytes;
    read.requestedTo = prefetches ? address - (address % this.lineBytes) + this.lineBytes : address + bytes;
    read.nextBeatTo = address - (address % beatBytes) + beatBytes;
    this.peakBytes = Math.max(this.peakBytes, read.requestedTo - read.wanted);
    const shape = prefetches
      ? { bytes: this.lineBytes, stimulus: { transfer: 'line' } }
      : { bytes, stimulus: undefined };
    this.issue({ write: false, address, destination: transaction.destination, ...shape }, plbCycle);
  }

  /** Asks for another line as soon as the buffer has room. The OPB does not say how long a burst will be. */
  private prefetch(read: Read, plbCycle: number): void {
    const hasRoom = read.requestedTo + this.lineBytes - read.wanted <= BUFFER_BYTES;
    const yielding =
      read.retryCycle !== Infinity || this.context.opposite()?.needsFarBus?.(this.toOpb.nextEdge(plbCycle));
    if (read.prefetches && hasRoom && this.current === undefined && !yielding)
      this.fetch(read, this.lineBytes, plbCycle);
  }

  private arrive(read: Read, to: number, plbCycle: number, failed: boolean): void {
    const cycle = this.toOpb.nextEdge(plbCycle + 1) + this.values.syncCycles;
    read.arrivals.push({ to, cycle, failed });
    this.context.resume(read.transaction, cycle);
  }
}

export const opbToPlb = defineBridge({
  name: 'opb-to-plb',
  description:
    "Xilinx's bridge: posted writes, 16-word buffers, line prefetch, and a retry for whoever comes while it is busy.",
  parameters,
  create: (context, values) => new OpbToPlb(context, values),
});
