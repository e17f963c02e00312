import { type ArbiterContext, InputError, NOBODY, type Waiting } from '@tracebus/kernel';

/** A parameter that has one value for each master. */
export function perMaster(
  name: string,
  values: readonly number[] | undefined,
  { masters }: ArbiterContext,
  fallback: number,
): readonly number[] {
  if (values === undefined) return masters.map(() => fallback);
  if (values.length !== masters.length) {
    throw new InputError(`${name} has ${values.length} values, but the bus has ${masters.length} masters`);
  }
  return values;
}

/** Checks a parameter that lists masters by number. */
export function checkMasterNumbers(name: string, numbers: readonly number[], { masters }: ArbiterContext): void {
  const unknown = numbers.find((master) => master >= masters.length);
  if (unknown !== undefined) {
    throw new InputError(`${name} names master ${unknown}, but the bus has masters 0 to ${masters.length - 1}`);
  }
}

/** The first waiting master after `previous`, wrapping round. */
export function nextAfter(waiting: Waiting, previous: number): number {
  const master = waiting.next(previous + 1);
  return master === NOBODY ? waiting.next(0) : master;
}

/** The waiting master with the lowest key; the lowest number wins a tie. */
export function lowest(waiting: Waiting, key: (master: number) => number): number {
  let best = waiting.next(0);
  let bestKey = key(best);
  for (let master = waiting.next(best + 1); master !== NOBODY; master = waiting.next(master + 1)) {
    const candidate = key(master);
    if (candidate < bestKey) {
      best = master;
      bestKey = candidate;
    }
  }
  return best;
}
