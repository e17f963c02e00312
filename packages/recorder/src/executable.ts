import { readFileSync, realpathSync, statSync } from 'node:fs';
import path from 'node:path';
import { compile } from './compile.ts';
import { RecordError } from './errors.ts';
import type { Executable } from './record.ts';

const MAX_FILE_BYTES = 512 << 20;

/** Reads an ELF file, or compiles a C file with `compilerFlags`. */
export function loadExecutable(file: string, compilerFlags: readonly string[] = []): Executable {
  const status = statSync(file, { throwIfNoEntry: false });
  if (!status?.isFile())
    throw new RecordError(`${file}: ${status === undefined ? 'no such file' : 'this is not a file'}`);
  if (status.size > MAX_FILE_BYTES)
    throw new RecordError(`${file}: the file is larger than ${MAX_FILE_BYTES >> 20} MiB`);
  const { name, ext } = path.parse(file);
  if (ext.toLowerCase() === '.c') {
    // Nothing of the host's paths reaches the program, so the recording is the same wherever it is made.
    return { file, name, bytes: compile(file, compilerFlags), argv0: name, realPath: `/${name}` };
  }
  if (compilerFlags.length > 0) throw new RecordError(`${file}: compiler flags apply only to a C file`);
  return { file, name, bytes: readFileSync(file), argv0: file, realPath: realpathSync(file) };
}
