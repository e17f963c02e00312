import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compatibleWith, highOf, lowOf, Splitter, splitterControl } from '../src/split/segments.ts';

const { Isolated: I, Forward: F, Backward: B } = Splitter;

// Lu and Koh, "A High Performance Bus Communication Architecture through Bus Splitting", count segments from 1.
test("the paper's table I", () => {
  const requests = [undefined, 2, 5, 6, 4, 7, 2].flatMap((to, from) => (to ? { from, to: to - 1 } : []));
  const winner = requests.find(({ from }) => from === 4);
  const granted = [winner, ...compatibleWith(winner, requests)];
  const { splitters, minSeg, maxSeg } = splitterControl(granted, 7);
  expect(granted.map(({ from }) => from + 1).sort()).toEqual([2, 5, 6]);
  expect(splitters).toEqual([I, I, I, B, I, F]);
  expect(minSeg.map((segment) => segment + 1)).toEqual([2, 2, 4, 4, 4, 6, Infinity]);
  expect(maxSeg.map((segment) => segment + 1)).toEqual([-Infinity, 2, 2, 2, 5, 7, 7]);
});

test('grants never overlap, and the splitters carry each one and nothing else', () => {
  const route = fc.record({ from: fc.nat(6), to: fc.nat(6) });
  fc.assert(
    fc.property(route, fc.array(route), (winner, others) => {
      const granted = [winner, ...compatibleWith(winner, others)];
      const users = (low, high) => granted.filter((grant) => lowOf(grant) <= low && high <= highOf(grant));
      splitterControl(granted, 7).splitters.forEach((setting, segment) => {
        const [across] = users(segment, segment + 1);
        expect(users(segment + 1, segment + 1).length).toBeLessThanOrEqual(1);
        expect(setting).toBe(across === undefined ? I : across.to > across.from ? F : B);
      });
    }),
  );
});
