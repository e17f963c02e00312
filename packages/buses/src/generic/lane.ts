import {
  type Arbiter,
  type ArbiterFactory,
  type BusContext,
  type Interconnect,
  NOBODY,
  type Parameters,
  SimulationError,
  type Transaction,
  type Waiting,
} from '@tracebus/kernel';
import { express, MAX_EXPRESS_MASTERS } from './express.ts';
import { RequestQueue } from './request-queue.ts';

/** An arbiter that leaves waiting masters alone for this long is taken to be stuck. */
const MAX_REFUSED_CYCLES = 1_000_000;

/** A trip through the express loop pays from about this many transactions. After one that does not, the lane holds off. */
const EXPRESS_BREAK_EVEN = 24;
const MAX_HOLD_OFF = 1024;

export const laneParameters = {
  arbiter: { type: 'arbiter', default: 'fixed', description: 'Picks among the masters that wait.' },
  setup: {
    type: 'integer',
    default: 0,
    minimum: 0,
    description: 'Cycles a transaction holds the bus before its beats.',
  },
} as const satisfies Parameters;

export interface LaneOptions {
  readonly arbiter: ArbiterFactory;
  readonly setup: number;
}

/** A path that carries one transaction at a time. When free, it grants among all who have requested by that cycle. */
export class Lane implements Interconnect {
  freeCycle = 0;
  heldCycles = 0;
  protected readonly queue: RequestQueue;
  private readonly arbiter: Arbiter;
  private readonly setupCycles: number;
  private refusals = 0;
  /** Grants to make one at a time before trying the express loop. The first wait spares short runs its compilation. */
  private holdOff = MAX_HOLD_OFF;
  private nextHoldOff = 1;

  constructor(
    protected readonly context: BusContext,
    options: LaneOptions,
  ) {
    this.queue = new RequestQueue(context.masters.length);
    this.arbiter = options.arbiter(context);
    this.setupCycles = options.setup;
  }

  request(transaction: Transaction): void {
    this.queue.add(transaction, transaction.requestCycle);
  }

  nextCycle(): number {
    return this.queue.firstCycle(this.freeCycle);
  }

  advance(cycle: number, quietUntil: number): void {
    if (--this.holdOff < 0) {
      this.settleAhead(quietUntil);
      return;
    }
    this.queue.admit(cycle);
    this.arbitrate(this.queue, cycle);
  }

  busyCycles(): number {
    return this.heldCycles;
  }

  /** Grants one of `candidates`, and returns the transaction's target, or `NOBODY` if none was granted. */
  protected arbitrate(candidates: Waiting, cycle: number): number {
    const master = this.arbiter.pick(candidates, cycle);
    if (!candidates.has(master)) {
      this.refuse(master, cycle);
      return NOBODY;
    }
    const transaction = this.queue.take(master);
    const { target } = transaction;
    const waitStates = this.context.targets[target].accept(transaction, cycle + this.setupCycles);
    const heldCycles = this.setupCycles + waitStates + transaction.beats;
    this.refusals = 0;
    this.heldCycles += heldCycles;
    this.freeCycle = cycle + heldCycles;
    this.context.complete(transaction, cycle, cycle + heldCycles - 1, 'ok');
    return target;
  }

  private settleAhead(quietUntil: number): void {
    const { context, queue } = this;
    const { rotation } = this.arbiter;
    this.holdOff = 2 ** 30;
    if (rotation === undefined || context.masters.length > MAX_EXPRESS_MASTERS) return;
    const pending = queue.drain();
    const settled = express().settle(context, pending, this.setupCycles, rotation, this, quietUntil);
    for (const transaction of pending) if (transaction !== undefined) this.request(transaction);
    this.nextHoldOff = settled >= EXPRESS_BREAK_EVEN ? 1 : Math.min(2 * this.nextHoldOff, MAX_HOLD_OFF);
    this.holdOff = this.nextHoldOff;
  }

  private refuse(pick: number, cycle: number): void {
    const arbiter = `the arbiter of ${this.context.name}`;
    if (pick !== NOBODY)
      throw new SimulationError(`${arbiter} granted master ${pick} in cycle ${cycle}, which had no request`);
    if (++this.refusals > MAX_REFUSED_CYCLES) {
      const starved = this.context.masters[this.queue.next(0)];
      throw new SimulationError(`${arbiter} granted nobody for ${MAX_REFUSED_CYCLES} cycles, though ${starved} waits`);
    }
    this.freeCycle = cycle + 1;
  }
}
