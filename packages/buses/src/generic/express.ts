import { BATCH_STEPS, type BusContext, type Rotation, type Transaction } from '@tracebus/kernel';
import binary from './express.wat';

// See express.wat for the layout.
export const MAX_EXPRESS_MASTERS = 32;
const [RECORDS, RECORD_BYTES, FREE_CYCLE, FIRST_MASTER, STEPS] = [256, 64, 2304, 2312, 4096];
const [NEXT_STEP, END_STEP, OVERHEAD, NEXT_HOLD, HELD, LONGEST_WAIT, LONGEST_HOLD, NEXT_GAP] = [
  0, 4, 8, 16, 24, 32, 40, 48,
];
const BYTES_OFFSET = 8 * BATCH_STEPS;
/** The extra cache line keeps the masters' steps out of each other's cache sets. */
const MASTER_STEP_BYTES = 2 * BYTES_OFFSET + 64;
const KEY_SCALE = 32;
/** Later than any time that the loop is given, and small enough that no key overflows. */
const NEVER = 2 ** 55;
const MAX_CYCLE = 2 ** 52;

type Run = (masters: number, rotates: number, until: number, beatsPerByte: number, bytesOffset: number) => void;

/** What a lane hands over, and gets back changed. */
export interface LaneState {
  freeCycle: number;
  heldCycles: number;
}

/** Settles many transactions in one go. It keeps nothing between calls but copies of steps, so all lanes share one. */
class Express {
  private readonly run: Run;
  private readonly words: Int32Array;
  private readonly doubles: Float64Array;
  /** By master: the `serial` of the look-ahead whose steps are in memory. */
  private readonly copiedSerial = new Float64Array(MAX_EXPRESS_MASTERS);

  constructor() {
    const { run, memory } = new WebAssembly.Instance(new WebAssembly.Module(binary), {}).exports;
    const { buffer } = memory as WebAssembly.Memory;
    this.run = run as Run;
    this.words = new Int32Array(buffer);
    this.doubles = new Float64Array(buffer);
  }

  /**
   * Grants up to `untilCycle`, as far as it can look ahead, and returns the number of transactions settled.
   * `pending` holds each master's request, if it has one; afterwards those objects show the requests then outstanding.
   */
  settle(
    context: BusContext,
    pending: readonly (Transaction | undefined)[],
    setupCycles: number,
    rotation: Rotation,
    lane: LaneState,
    untilCycle: number,
  ): number {
    const { words } = this;
    const firstSteps = pending.map((transaction, master) => this.load(context, master, transaction, setupCycles));
    if (pending.length % 2 === 1) this.put(8 * pending.length, NEVER * KEY_SCALE);
    this.put(FREE_CYCLE, lane.freeCycle);
    words[FIRST_MASTER >> 2] = rotation.first;
    this.run(
      pending.length,
      rotation.rotates ? -1 : 0,
      Math.min(untilCycle, MAX_CYCLE),
      1 / context.widthBytes,
      BYTES_OFFSET,
    );
    lane.freeCycle = this.get(FREE_CYCLE);
    rotation.first = words[FIRST_MASTER >> 2];

    let settled = 0;
    pending.forEach((transaction, master) => {
      const record = RECORDS + master * RECORD_BYTES;
      const transactions = (words[(record + NEXT_STEP) >> 2] - firstSteps[master]) >> 3;
      if (transaction === undefined || transactions === 0) return;
      const transferCycles = this.get(record + HELD);
      context.completeAhead(transaction, {
        transactions,
        transferCycles,
        longestWaitCycles: this.get(record + LONGEST_WAIT),
        longestTransferCycles: this.get(record + LONGEST_HOLD),
        nextRequestCycle: this.get(8 * master) / KEY_SCALE,
      });
      lane.heldCycles += transferCycles;
      settled += transactions;
    });
    return settled;
  }

  /** Returns the address of the master's first step. */
  private load(context: BusContext, master: number, transaction: Transaction | undefined, setupCycles: number): number {
    const { words, doubles } = this;
    const record = RECORDS + master * RECORD_BYTES;
    for (let at = record >> 2; at < (record + RECORD_BYTES) >> 2; at++) words[at] = 0;
    this.put(8 * master, (transaction?.requestCycle ?? NEVER) * KEY_SCALE);
    const waitCycles = transaction && context.targets[transaction.target].fixedWaitCycles;
    const ahead = transaction && waitCycles !== undefined && context.lookAhead(transaction);
    if (!ahead) return 0;

    const steps = STEPS + master * MASTER_STEP_BYTES;
    if (this.copiedSerial[master] !== ahead.serial) {
      doubles.set(ahead.gapCycles, steps >> 3);
      doubles.set(ahead.bytes, (steps + BYTES_OFFSET) >> 3);
      this.copiedSerial[master] = ahead.serial;
    }
    words[(record + NEXT_STEP) >> 2] = steps + 8 * ahead.from;
    words[(record + END_STEP) >> 2] = steps + 8 * ahead.to;
    doubles[(record + OVERHEAD) >> 3] = setupCycles + waitCycles;
    this.put(record + NEXT_HOLD, setupCycles + waitCycles + transaction.beats);
    this.put(record + NEXT_GAP, ahead.gapCycles[ahead.from]);
    return steps + 8 * ahead.from;
  }

  private put(offset: number, value: number): void {
    const high = Math.floor(value * 2 ** -32);
    this.words[offset >> 2] = value - high * 2 ** 32;
    this.words[(offset >> 2) + 1] = high;
  }

  private get(offset: number): number {
    return (this.words[offset >> 2] >>> 0) + this.words[(offset >> 2) + 1] * 2 ** 32;
  }
}

let shared: Express | undefined;

export function express(): Express {
  shared ??= new Express();
  return shared;
}
