import fc from 'fast-check';
import { expect, test } from 'vitest';
import { buildTrace, Pipeline, profileTrace, Reduction, replayInstructions } from '../src/index.ts';
import { PlainWalker } from '../src/replay/plain-walker.ts';
import { StepTable } from '../src/replay/step-table.ts';
import { TableWalker } from '../src/replay/table-walker.ts';
import { fromBytes, PPC405, PPC440, plainPoints, pointsOf, toBytes, traces } from './support/traces.ts';

// Figure 6 of Khan, Isshiki, Li and Kunieda. Edge n takes 10^n cycles, so each digit of a total counts one edge.
const e = (number, to) => ({ to, cycles: 10 ** number });
const paperExample = (bits) =>
  buildTrace({
    functions: {
      main: {
        main: { kind: 'start', next: e(0, 'if') },
        if: { kind: 'branch', 1: e(1, 'first call'), 0: e(10, 'loop') },
        'first call': { kind: 'call', callee: 'f', next: e(2, 'loop') },
        loop: { kind: 'branch', 1: e(3, 'loop'), 0: e(4, 'last if') },
        'last if': { kind: 'branch', 0: e(5, 'second call'), 1: e(11, 'done') },
        'second call': { kind: 'call', callee: 'f', next: e(6, 'done') },
        done: { kind: 'end' },
      },
      f: {
        f: { kind: 'start', next: e(7, 'test') },
        test: { kind: 'branch', 1: e(8, 'return'), 0: e(9, 'return') },
        return: { kind: 'end' },
      },
    },
    threads: [{ entry: 'main', bits }],
  });

test("the paper's bits 1011001 give its sequence of edges", () => {
  const trace = paperExample('1011001');
  const passed = [];
  new PlainWalker(trace, 0).walk({ edge: (edge) => passed.push(trace.program.edges[edge].cycles) });
  expect(passed.filter((cycles) => cycles > 0).map(Math.log10)).toEqual([0, 1, 7, 9, 2, 3, 3, 4, 5, 7, 8, 6]);
  expect(pointsOf(new Reduction(trace, PPC405).open(0))).toEqual([1121112111]);
  expect(profileTrace(trace, PPC405).functions.map(({ name, cycles }) => [name, cycles])).toEqual([
    ['f', 1120000000],
    ['main', 1112111],
  ]);
});

test('too few or too many bits are refused', () => {
  expect(() => paperExample('101100')).toThrow('the branch bits end before the program does');
  expect(() => paperExample('10110011')).toThrow('the program ends before its branch bits do');
});

test('a trace replays the instructions of the walk that wrote it', () => {
  fc.assert(
    fc.property(traces, ({ trace, visited }) => {
      const replayed = [];
      replayInstructions(trace, 0, (address) => replayed.push(address));
      expect(replayed.join()).toBe(visited.join());
    }),
  );
});

test('bit-at-a-time, table-driven, kept and stored replay agree', () => {
  fc.assert(
    fc.property(traces, fc.constantFrom(PPC405, PPC440), ({ trace }, cpu) => {
      const expected = plainPoints(trace, cpu).join(' ');
      const reduction = new Reduction(trace, cpu);
      const summed = fromBytes(toBytes(trace, PPC405));
      const sources = [
        () => reduction.open(0),
        () => reduction.open(0),
        // A table so small that entries keep replacing each other.
        () => new TableWalker(trace, 0, new StepTable(trace, new Pipeline(trace.program, cpu), 16)),
        () => new Reduction(summed, cpu).open(0),
      ];
      for (const open of sources) expect(pointsOf(open()).join(' ')).toBe(expected);
      expect(profileTrace(trace, cpu).threadCycles).toEqual([Number(expected.split(' ').at(-1))]);
    }),
    { numRuns: 200 },
  );
});

test('the bits are read once however many passes are made, and never where sums are stored', () => {
  const bitReads = (trace, keptPoints) => {
    let reads = 0;
    const chunks = (thread, stream) => {
      reads += stream === 1 ? 1 : 0;
      return trace.chunks(thread, stream);
    };
    const reduction = new Reduction({ ...trace, chunks }, PPC405, keptPoints);
    for (let pass = 0; pass < 3; pass++) pointsOf(reduction.open(0));
    return reads;
  };
  const trace = paperExample('1011001');
  expect([bitReads(trace, 100), bitReads(trace, 0), bitReads(fromBytes(toBytes(trace, PPC405)), 0)]).toEqual([1, 3, 0]);
});

test.each([
  ['a loop', { kind: 'label', next: { to: 'again', cycles: 1 } }],
  ['a recursion', { kind: 'call', callee: 'again', next: { to: 'again' } }],
  ['a loop of accesses', { kind: 'sync', op: 'read', bytes: 4, next: { to: 'again' } }],
])('%s that reads no bit is refused by both walkers', (_, again) => {
  const spec = (entry) => ({ functions: { f: { again, done: { kind: 'end' } } }, threads: [{ entry }] });
  expect(() => buildTrace(spec('again'))).toThrow('the graph loops without reading a branch bit');
  const trace = buildTrace(spec('done'));
  trace.program.threads[0].entry = 0;
  expect(() => pointsOf(new Reduction(trace, PPC405).open(0))).toThrow('the graph loops without reading a branch bit');
});
