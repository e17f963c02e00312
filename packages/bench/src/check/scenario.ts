import type { Arbitrary } from 'fast-check';

type FastCheck = typeof import('fast-check');

/** Each master's script. A field that is left out has its default, which keeps a shrunk file short. */
export type Scenario = {
  gap?: number;
  beats?: number;
  op?: 'write';
  target?: string;
  lock?: 'release' | 'hold' | 'none';
  wait?: number;
  priority?: number;
  response?: 'retry' | 'rearbitrate' | 'error' | 'timeout';
}[][];

export const TARGETS = ['a', 'b', 'c'];

/** Scripts for any of these numbers of masters. Gaps are often 0, since most mistakes need contention to show. */
export function scenarios(fc: FastCheck, masterCounts: readonly number[]): Arbitrary<Scenario> {
  const rarely = <T>(arbitrary: Arbitrary<T>, odds: number) =>
    fc.oneof({ withCrossShrink: true }, { arbitrary: fc.constant(undefined), weight: odds }, { arbitrary, weight: 1 });
  const entry = fc
    .record({
      gap: rarely(fc.oneof(fc.integer({ min: 1, max: 6 }), fc.integer({ min: 1, max: 80 })), 1),
      beats: rarely(fc.oneof(fc.integer({ min: 2, max: 4 }), fc.integer({ min: 2, max: 40 })), 1),
      op: rarely(fc.constant('write'), 1),
      target: rarely(fc.constantFrom(...TARGETS.slice(1)), 2),
      lock: rarely(fc.constantFrom('release', 'hold', 'none'), 1),
      wait: rarely(fc.integer({ min: 1, max: 4 }), 3),
      priority: rarely(fc.integer({ min: 1, max: 3 }), 3),
      response: rarely(fc.constantFrom('retry', 'rearbitrate', 'error', 'timeout'), 9),
    })
    .map((fields) => Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)));
  const [fewest, most] = [Math.min(...masterCounts), Math.max(...masterCounts)];
  return fc
    .array(fc.array(entry, { maxLength: 12, size: 'max' }), { minLength: fewest, maxLength: most, size: 'max' })
    .filter(({ length }) => masterCounts.includes(length));
}
