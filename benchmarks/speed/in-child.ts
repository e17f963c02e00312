import { command, type Measurement } from './harness.ts';
import { measureReplay } from './replay-once.ts';
import { measureRing } from './ring.ts';
import { measureBus } from './traffic.ts';

const MEASUREMENTS = { bus: measureBus, replay: measureReplay, ring: measureRing };
type Measurements = typeof MEASUREMENTS;

/** Measures in a new process, so that the time includes warming up, as a user's run does. */
export function inChild<Name extends keyof Measurements>(
  name: Name,
  ...args: Parameters<Measurements[Name]>
): Measurement {
  return JSON.parse(command([process.execPath, process.argv[1], '--child', name, JSON.stringify(args)]).stdout);
}

export function runAsChild(name: string, args: string): void {
  const measure = MEASUREMENTS[name as keyof Measurements] as (...args: unknown[]) => Measurement;
  console.log(JSON.stringify(measure(...JSON.parse(args))));
}
