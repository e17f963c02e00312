import { Bus } from './bus.ts';
import { Channel } from './channel.ts';
import type { Observer } from './contracts/observer.ts';
import { describeWaits } from './diagnosis.ts';
import { DeadlockError, InputError } from './errors.ts';
import type { Platform } from './platform.ts';
import { ProcessingElement, type Surroundings } from './processing-element.ts';
import { Random } from './random.ts';
import type { RunResult } from './result.ts';
import { Scheduler } from './scheduler.ts';
import { collectResult } from './statistics.ts';
import { Thread } from './thread.ts';

const BATCHES_PER_PROGRESS_REPORT = 64;

/** Runs a platform to its end. Throws a `DeadlockError` if it cannot get there. */
export function runPlatform(platform: Platform, observer: Observer = {}): RunResult {
  const scheduler = new Scheduler();
  // Workloads number their random streams from 0 upward.
  const buses = platform.buses.map((plan, index) => new Bus(plan, platform.clockHz, new Random(platform.seed, ~index)));
  const targetNumbers = platform.targets.map(({ bus, target }) => buses[bus].targets.push(target) - 1);
  const channels: Channel[] = [];
  let batches = 0;
  const around: Surroundings = {
    scheduler,
    systemHz: platform.clockHz,
    channels,
    observer,
    route(bus, target) {
      const plan = platform.targets[target];
      if (buses[plan.bus] !== bus) throw new InputError(`${plan.target.name} cannot be reached from ${bus.name}`);
      return targetNumbers[target];
    },
    batchTaken() {
      if (observer.progress === undefined || ++batches % BATCHES_PER_PROGRESS_REPORT !== 0) return;
      const done = platform.threads.reduce((sum, thread) => sum + thread.steps.progress(), 0);
      observer.progress(done / platform.threads.length);
    },
  };

  // Channels take the lowest ids: a message that arrives in a cycle is there for every PE in that cycle.
  const pes = platform.pes.map(
    (plan, index) => new ProcessingElement(platform.channels.length + index, index, plan, buses[plan.bus], around),
  );
  const threads = platform.threads.map((plan) => new Thread(plan, pes[plan.pe]));
  for (const thread of threads) thread.pe.threads.push(thread);
  for (const [id, plan] of platform.channels.entries()) {
    channels.push(new Channel(id, plan, threads[plan.from], threads[plan.to]));
  }
  for (const actor of [...channels, ...pes]) scheduler.actors.push(actor);

  for (const bus of buses) bus.start();
  for (const pe of pes) pe.start();
  scheduler.run(buses);

  const waits = describeWaits(threads, buses);
  if (waits.length > 0) throw new DeadlockError(Math.ceil(scheduler.now), waits);
  return collectResult(pes, buses, platform.clockHz);
}
