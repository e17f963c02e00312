import { MAX_REFERENCE_BYTES, Reference } from '@tracebus/trace';
import { NO_NUMBER, type Scanner } from './scanner.ts';

/** For the formats that give no size: a line of the cache that they were taken behind. */
const LINE_BYTES = 64;
const DINERO_BYTES = 4;

export interface ReferenceSink {
  /** It comes `gapCycles` after the one before. */
  add(reference: Reference, address: number, bytes: number, gapCycles: number): void;
  addAt(reference: Reference, address: number, bytes: number, cycle: number): void;
}

export interface Dialect {
  /** The name for `--format`. */
  readonly format: string;
  readonly expected: string;
  /** A processor waits for each access. A stream does not, and a timed one keeps to the cycles that it states. */
  readonly pace: 'processor' | 'stream' | 'timed';
  /** Returns false if the line is not of this dialect. */
  parse(line: Scanner, sink: ReferenceSink): boolean;
}

const lineOf = (address: number): number => address - (address & (LINE_BYTES - 1));
const isSize = (bytes: number): boolean => bytes > 0 && bytes <= MAX_REFERENCE_BYTES;

/** By label, or by letter in the extended form. Dinero takes "other" for a read. */
const DINERO_LETTERS = 'rwimcv';
const DINERO = [
  Reference.Load,
  Reference.Store,
  Reference.Fetch,
  Reference.Load,
  Reference.Clean,
  Reference.Invalidate,
];
const DINERO_KINDS = new Map(
  DINERO.flatMap((reference, label) => [
    [String(label), { reference, sized: false }],
    [DINERO_LETTERS[label], { reference, sized: true }],
  ]),
);

const dinero: Dialect = {
  format: 'dinero',
  expected: 'a label from 0 to 5 and a hexadecimal address, or one of the letters r w i m c v, an address and a size',
  pace: 'processor',
  parse(line, sink) {
    const kind = DINERO_KINDS.get(line.word());
    const address = line.number(16);
    const bytes = kind?.sized ? line.number(16) : DINERO_BYTES;
    if (kind === undefined || address === NO_NUMBER || !isSize(bytes)) return false;
    sink.add(kind.reference, kind.sized ? address : address - (address & (DINERO_BYTES - 1)), bytes, 1);
    return true;
  },
};

const lackey: Dialect = {
  format: 'lackey',
  expected: `I, L, S or M, and then a hexadecimal address, a comma and a size up to ${MAX_REFERENCE_BYTES}`,
  pace: 'processor',
  parse(line, sink) {
    if (line.startsWith('==') || line.startsWith('--') || line.startsWith('SB')) return true;
    const kind = line.word();
    const address = line.number(16);
    const bytes = line.number(10);
    if (kind.length !== 1 || !'ILSM'.includes(kind) || address === NO_NUMBER || !isSize(bytes) || !line.atEnd())
      return false;
    if (kind !== 'S') sink.add(kind === 'I' ? Reference.Fetch : Reference.Load, address, bytes, 1);
    if (kind === 'S' || kind === 'M') sink.add(Reference.Store, address, bytes, 1);
    return true;
  },
};

const DRAMSIM_WRITES = ['WRITE', 'write', 'P_MEM_WR', 'BOFF'];

const dramsim: Dialect = {
  format: 'dramsim',
  expected: 'a hexadecimal address, an operation such as READ or WRITE, and a cycle',
  pace: 'timed',
  parse(line, sink) {
    const address = line.number(16);
    const operation = line.word();
    const cycle = line.number(10);
    if (address === NO_NUMBER || cycle === NO_NUMBER || !line.atEnd() || !(operation >= 'A')) return false;
    const read = operation === 'IFETCH' ? Reference.Fetch : Reference.Load;
    sink.addAt(DRAMSIM_WRITES.includes(operation) ? Reference.Store : read, lineOf(address), LINE_BYTES, cycle);
    return true;
  },
};

const OPERATIONS = new Map([
  ['R', Reference.Load],
  ['W', Reference.Store],
]);

const dramsimTable: Dialect = {
  format: 'dramsim',
  expected: 'a cycle, R or W, and a hexadecimal address',
  pace: 'timed',
  parse(line, sink) {
    if (line.matches(/^cycles?\W+op\w*\W+addr\w*\W*$/i)) return true;
    const cycle = line.number(10);
    const reference = OPERATIONS.get(line.word());
    const address = line.hasHexPrefix() ? line.number(16) : NO_NUMBER;
    if (cycle === NO_NUMBER || reference === undefined || address === NO_NUMBER || !line.atEnd()) return false;
    sink.addAt(reference, lineOf(address), LINE_BYTES, cycle);
    return true;
  },
};

const ramulatorMemory: Dialect = {
  format: 'ramulator',
  expected: 'a hexadecimal address, and R or W',
  pace: 'stream',
  parse(line, sink) {
    const address = line.number(16);
    const reference = OPERATIONS.get(line.word());
    if (address === NO_NUMBER || reference === undefined || !line.atEnd()) return false;
    sink.add(reference, lineOf(address), LINE_BYTES, 0);
    return true;
  },
};

const ramulatorCpu: Dialect = {
  format: 'ramulator',
  expected: 'a count of instructions, the address read, and perhaps one written back, all in decimal',
  pace: 'processor',
  parse(line, sink) {
    const instructions = line.number(10);
    const address = line.number(10);
    const writtenBack = line.atEnd() ? undefined : line.number(10);
    if (instructions === NO_NUMBER || address === NO_NUMBER || writtenBack === NO_NUMBER || !line.atEnd()) return false;
    sink.add(Reference.Load, lineOf(address), LINE_BYTES, instructions);
    if (writtenBack !== undefined) sink.add(Reference.Store, lineOf(writtenBack), LINE_BYTES, 0);
    return true;
  },
};

export const DIALECTS: readonly Dialect[] = [dinero, lackey, dramsim, dramsimTable, ramulatorMemory, ramulatorCpu];
export const MEMORY_TRACE_FORMATS = [...new Set(DIALECTS.map(({ format }) => format))];
