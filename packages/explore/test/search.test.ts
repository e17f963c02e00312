import { Random } from '@tracebus/kernel';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { search, studyOf } from './support/search.ts';

const NAMES = ['a', 'b', 'c', 'd'];
const oneOf = (...options) => ({ oneOf: options });

/** A chain through the four PEs with a further edge, or four masters. */
function workloadOf(seed) {
  const random = new Random(seed, 0);
  const between = (least, most) => least + random.below(most - least + 1);
  if (seed % 2 === 0)
    return {
      seed,
      masters: NAMES.map((name) => ({
        name,
        transactions: between(5, 20),
        gap: { mean: between(2, 30) },
        bytes: between(4, 64),
        op: { read: 0.5, write: 0.5 },
      })),
    };
  const edges = ['ab', 'bc', 'cd', 'ac'].map(([from, to]) => ({ from, to, bytes: between(20, 600) }));
  return { iterations: 4, tasks: NAMES.map((name) => ({ name, pe: name, cycles: between(10, 150) })), edges };
}

describe('on random small spaces', () => {
  const model = fc.constantFrom(
    'shared',
    'shared',
    'crossbar',
    'padded',
    'ahb',
    'axi',
    'opb',
    'plb',
    'split',
    'wishbone',
  );
  const spaces = fc
    .record({
      buses: fc.oneof(
        model.map((model) => ({
          partition: ['a', 'b.write', 'c>d'],
          as: 'carries',
          each: { model, width: oneOf(4, 8) },
        })),
        model.map((model) => [{ model, width: oneOf(4, 8), clock: oneOf('33MHz', '100MHz') }]),
      ),
      extra: fc.constantFrom(
        { pes: { partition: NAMES, as: 'threads', groups: 2 } },
        { pe: { clock: oneOf('70MHz', '300MHz') }, channels: { buffers: oneOf(1, 3) } },
        { priorities: { orderOf: ['a', 'b', 'c'] } },
      ),
      goal: fc.constantFrom(
        {},
        { objectives: ['cycles', 'wires'], pareto: false },
        { objectives: ['wires'], constraints: { cycles: 900 } },
        { objectives: [{ cycles: 1, area: 400 }] },
        { objectives: ['energy', 'cycles'], constraints: { deadlines: { b: 1200 }, buses: 2 } },
      ),
    })
    .map(({ buses, extra, goal }) => ({ buses, ...extra, ...goal }));

  test('no bound is above its simulation, and the exact strategies find what exhaustive search finds', async () => {
    await fc.assert(
      fc.asyncProperty(fc.nat(1000), spaces, async (seed, space) => {
        const study = studyOf(workloadOf(seed), space);
        const { assessor } = study;
        for (const design of study.space.designs()) {
          const document = study.space.documentOf(design);
          const [{ metrics }, outlook] = [assessor.measure(document), assessor.outlook(document)];
          for (const [key, value] of Object.entries(metrics ?? {}))
            expect(assessor.bound(outlook).metrics[key], key).toBeLessThanOrEqual(value);
        }
        const all = await search(study, 'exhaustive');
        for (const strategy of ['branch-and-bound', 'cheapest-first']) {
          const { front, guarantee } = await search(study, strategy, { batch: 2 });
          expect([guarantee, front.map(({ objectives }) => objectives)]).toEqual([
            'front',
            all.front.map(({ objectives }) => objectives),
          ]);
        }
        expect((await search(study, 'milp', { batch: 2 })).best?.objectives[0]).toBe(all.best?.objectives[0]);
      }),
      { numRuns: 18 },
    );
  });
});

describe('the heuristics come within 2% of the optimum, simulating at most 5%', () => {
  const bus = { width: oneOf(1, 2, 4), clock: oneOf('50MHz', '100MHz') };
  const SPACES = [
    {
      buses: { partition: NAMES, as: 'carries', groups: [1, 2], each: bus },
      priorities: { orderOf: NAMES },
      constraints: { wires: 40 },
    },
    {
      pes: { partition: NAMES, as: 'threads', each: { clock: oneOf('50MHz', '100MHz', '200MHz') } },
      bus: { ...bus, arbiter: oneOf('fixed', 'round-robin') },
      constraints: { area: 7 },
    },
  ];

  // The optimum is branch-and-bound's, which the test above holds to exhaustive search.
  test.each(Array.from({ length: 20 }, (_, seed) => seed))('space %d', async (seed) => {
    const study = studyOf(workloadOf(seed), { ...SPACES[(seed >> 1) % 2], objectives: ['cycles'] });
    const { best, designs } = await search(study, 'branch-and-bound');
    for (const strategy of ['local', 'evolutionary']) {
      const found = await search(study, strategy);
      expect(found.best.cycles / best.cycles, strategy).toBeLessThanOrEqual(1.02);
      expect(found.simulated / designs).toBeLessThanOrEqual(0.05);
    }
  });
});

test.each(['exhaustive', 'branch-and-bound', 'local', 'evolutionary'])(
  '%s does not depend on how many run at once, and keeps to its budget',
  async (strategy) => {
    const study = studyOf(workloadOf(3), {
      buses: { partition: NAMES, as: 'carries', each: { width: oneOf(2, 4) } },
      priorities: { orderOf: NAMES },
      estimator: 'list-schedule',
    });
    const [one, many] = [
      await search(study, strategy, { budget: { simulations: 12 } }),
      await search(study, strategy, { budget: { simulations: 12 } }, 7),
    ];
    expect(many).toEqual(one);
    expect([one.simulated, one.guarantee]).toEqual([12, 'none']);
  },
);

test("cheapest-first visits Yoshida's seven points in order", async () => {
  // No design has this bandwidth, and no bound can tell.
  const space = {
    choices: { width: oneOf('8 bits', '16 bits', '32 bits', '64 bits', '128 bits') },
    buses: { partition: NAMES, as: 'carries', each: { model: 'padded', width: '$width' } },
    objectives: ['wires', 'buses'],
    constraints: { wires: 32, bandwidth: { a: '1TiB' } },
  };
  const { tried, best, guarantee, designs } = await search(studyOf(workloadOf(0), space), 'cheapest-first');
  const points = [...new Set(tried.map(({ buses }) => `${Number.parseInt(buses[0].width, 10)}x${buses.length}`))];
  expect(points).toEqual(['8x1', '16x1', '8x2', '8x3', '32x1', '16x2', '8x4']);
  expect([designs, best, guarantee]).toEqual([5 * 15, undefined, 'front']);
});

test("Yoshida's table of latencies", () => {
  const cycles = (op) =>
    [1, 2, 3, 4, 5, 6, 7, 8].map((beats) => {
      const { assessor, space } = studyOf({ masters: [[{ beats, op }]] }, { bus: 'padded' });
      return assessor.measure(space.documentOf(space.design(new Map()))).metrics.cycles;
    });
  expect([cycles('read'), cycles('write')]).toEqual([
    [4, 5, 7, 7, 11, 11, 11, 11],
    [2, 3, 5, 5, 7, 8, 9, 9],
  ]);
});

test('a space counts what it enumerates, each design once', () => {
  const each = { clock: oneOf('1MHz', oneOf('2MHz', '$fast')) };
  const { space } = studyOf(workloadOf(0), {
    choices: { fast: oneOf('3MHz', '4MHz') },
    pes: oneOf(2, { partition: NAMES, as: 'threads', groups: [2, 3], each }),
    order: { orderOf: ['a', 'b'] },
  });
  const distinct = new Set([...space.designs()].map(({ genes }) => JSON.stringify([...genes])));
  // Four things fall into two groups in 7 ways, and into three in 6.
  expect([space.size, distinct.size]).toEqual([BigInt(2 * (1 + 7 * 9 + 6 * 27) * 2), 904]);
});
