import { readFileSync, realpathSync, statSync } from 'node:fs';
import path from 'node:path';
import type { Cpu } from '@tracebus/trace';
import { compile } from './compile.ts';
import { type Elf, parseElf } from './elf.ts';
import { RecordError } from './errors.ts';
import { powerpc } from './ppc/powerpc.ts';
import { riscv } from './rv32/riscv.ts';
import type { Architecture } from './translator/architecture.ts';

const MAX_FILE_BYTES = 512 << 20;

export interface Executable {
  /** For messages. */
  readonly file: string;
  /** The name of the program. */
  readonly name: string;
  readonly elf: Elf;
  readonly architecture: Architecture;
  /** What the program finds in argv[0], and behind /proc/self/exe. */
  readonly argv0: string;
  readonly realPath: string;
}

function parse(bytes: Uint8Array, file: string): Pick<Executable, 'elf' | 'architecture'> {
  const find = (machine: number, bigEndian: boolean) =>
    [powerpc, riscv].find((known) => known.elfMachine === machine && known.bigEndian === bigEndian);
  const description = 'static 32-bit executables for big-endian PowerPC or for RV32IM';
  const elf = parseElf(bytes, file, {
    description,
    accepts: (machine, bigEndian) => find(machine, bigEndian) !== undefined,
  });
  return { elf, architecture: find(elf.machine, elf.bigEndian) as Architecture };
}

/** Reads an ELF file, or compiles a C file for `architecture`. */
export function loadExecutable(
  file: string,
  architecture: Cpu['architecture'],
  compilerFlags: readonly string[] = [],
): Executable {
  const status = statSync(file, { throwIfNoEntry: false });
  if (!status?.isFile())
    throw new RecordError(`${file}: ${status === undefined ? 'no such file' : 'this is not a file'}`);
  if (status.size > MAX_FILE_BYTES)
    throw new RecordError(`${file}: the file is larger than ${MAX_FILE_BYTES >> 20} MiB`);
  const { name, ext } = path.parse(file);
  if (ext.toLowerCase() === '.c') {
    // Nothing of the host's paths reaches the program, so the recording is the same wherever it is made.
    return {
      file,
      name,
      ...parse(compile(file, architecture, compilerFlags), file),
      argv0: name,
      realPath: `/${name}`,
    };
  }
  if (compilerFlags.length > 0) throw new RecordError(`${file}: compiler flags apply only to a C file`);
  return { file, name, ...parse(readFileSync(file), file), argv0: file, realPath: realpathSync(file) };
}
