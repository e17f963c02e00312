import fs from 'node:fs';
import path from 'node:path';
import { BUILD, command, ROOT, TRACEBUS } from './harness.ts';

export interface Program {
  readonly name: string;
  readonly source: string;
  readonly args: readonly string[];
}

/** Each runs for about 3 billion instructions. */
export const PROGRAMS: readonly Program[] = [
  { name: 'primes', source: 'primes.c', args: ['6500000'] },
  { name: 'search', source: 'search.c', args: ['65536', '4500'] },
  { name: 'permutations', source: 'permutations.c', args: ['11'] },
  { name: 'jpeg', source: 'jpeg.c', args: ['4864', '4096'] },
  { name: 'sort', source: 'sort.c', args: ['20000', '300'] },
  { name: 'stb-png', source: 'stb.c', args: ['png', '1400'] },
];

export function compile({ source }: Program): string {
  const elf = path.join(BUILD, `${path.parse(source).name}.elf`);
  command([
    'powerpc-linux-gnu-gcc',
    '-O2',
    '-static',
    '-o',
    elf,
    path.join(ROOT, 'benchmarks/programs', source),
    '-lm',
  ]);
  return elf;
}

export const traceFile = ({ name }: Program): string => path.join(BUILD, `${name}.tbt`);

export const recordCommand = (program: Program, elf: string): string[] => [
  ...TRACEBUS,
  'record',
  elf,
  '-o',
  traceFile(program),
  '--',
  ...program.args,
];

/** The program's trace. One that this build of tracebus has already made is used again. */
export function recorded(program: Program): string {
  const file = traceFile(program);
  const madeMs = fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (madeMs < fs.statSync(TRACEBUS[1]).mtimeMs) command(recordCommand(program, compile(program)));
  return file;
}
