import { type Interconnect, MinHeap, type Transaction } from '@tracebus/kernel';

/** Lanes that work side by side. Of those due in the same cycle, the lowest goes first. */
export class ParallelLanes implements Interconnect {
  /** Holds stale entries too: only one that matches `dueCycle` counts. */
  private readonly due = new MinHeap();
  private readonly dueCycle: Float64Array;

  constructor(
    private readonly lanes: readonly Interconnect[],
    private readonly laneOf: (transaction: Transaction) => number,
  ) {
    this.dueCycle = new Float64Array(lanes.length).fill(Infinity);
  }

  request(transaction: Transaction): void {
    const lane = this.laneOf(transaction);
    this.lanes[lane].request(transaction);
    this.reschedule(lane);
  }

  nextCycle(): number {
    const { due } = this;
    while (due.size > 0 && due.firstKey() !== this.dueCycle[due.firstId()]) due.pop();
    return due.firstKey();
  }

  advance(cycle: number, quietUntil: number): void {
    const lane = this.due.pop();
    this.dueCycle[lane] = Infinity;
    this.lanes[lane].advance(cycle, Math.min(quietUntil, this.due.firstKey()));
    this.reschedule(lane);
  }

  resume(transaction: Transaction, cycle: number): void {
    const lane = this.laneOf(transaction);
    this.lanes[lane].resume?.(transaction, cycle);
    this.reschedule(lane);
  }

  holder(transaction: Transaction): number | undefined {
    return this.lanes[this.laneOf(transaction)].holder?.(transaction);
  }

  busyCycles(): number {
    return this.lanes.reduce((most, lane) => Math.max(most, lane.busyCycles()), 0);
  }

  private reschedule(lane: number): void {
    const cycle = this.lanes[lane].nextCycle();
    if (cycle === this.dueCycle[lane]) return;
    this.dueCycle[lane] = cycle;
    if (cycle !== Infinity) this.due.push(cycle, lane);
  }
}
