import type { Bus } from './bus.ts';
import { DeadlockError, SimulationError } from './errors.ts';
import { MinHeap } from './min-heap.ts';

/** Something that the scheduler wakes. Of two due together, the lower id goes first. */
export interface Actor {
  readonly id: number;
  act(): void;
}

/**
 * Runs actors and buses in order of time. Actors go first within an instant, so a bus sees all requests of its cycle.
 * A PE that only computes and uses its bus never comes here: it posts each request ahead of time.
 */
export class Scheduler {
  /** The instant being worked on, in system cycles. */
  now = 0;
  readonly actors: Actor[] = [];
  private readonly due = new MinHeap();

  wake(actor: Actor, instant: number): void {
    this.due.push(instant, actor.id);
  }

  /** Returns when nothing is left to do. */
  run(buses: readonly Bus[], maxBusSteps = Infinity): void {
    const { due } = this;
    let busSteps = 0;
    for (;;) {
      let first = buses[0];
      let firstCycle = first.interconnect.nextCycle();
      let firstInstant = first.toSystem.instant(firstCycle);
      let secondInstant = Infinity;
      for (let index = 1; index < buses.length; index++) {
        const bus = buses[index];
        const cycle = bus.interconnect.nextCycle();
        const instant = bus.toSystem.instant(cycle);
        secondInstant = Math.min(secondInstant, Math.max(instant, firstInstant));
        if (instant < firstInstant) {
          first = bus;
          firstCycle = cycle;
          firstInstant = instant;
        }
      }
      if (due.size > 0 && due.firstKey() <= firstInstant) {
        this.now = due.firstKey();
        this.actors[due.pop()].act();
      } else if (firstInstant === Infinity) {
        return;
      } else if (firstInstant >= this.now) {
        if (++busSteps > maxBusSteps)
          throw new DeadlockError(Math.ceil(firstInstant), [`${first.name} is still busy after ${maxBusSteps} steps`]);
        this.now = firstInstant;
        const quietUntil = due.size > 0 ? Math.min(secondInstant, due.firstKey()) : secondInstant;
        first.interconnect.advance(firstCycle, first.fromSystem.instant(quietUntil));
      } else {
        throw new SimulationError(`bus ${first.name} (${first.plan.model}) went back in time, to cycle ${firstCycle}`);
      }
    }
  }
}
