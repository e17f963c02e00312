import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { RecordError } from './errors.ts';

const COMPILER = 'powerpc-linux-gnu-gcc';
const PACKAGES = 'gcc-powerpc-linux-gnu libc6-dev-powerpc-cross';

/** Compiles a C file to a static executable. `flags` come after the defaults, so they can override `-O2`. */
export function compile(source: string, flags: readonly string[]): Uint8Array {
  const directory = mkdtempSync(path.join(tmpdir(), 'tracebus-'));
  try {
    const output = path.join(directory, 'program');
    // Anchoring the path keeps a name that starts with "-" or "@" from being read as an option.
    const input = /^[-@]/.test(source) ? `./${source}` : source;
    const args = ['-O2', '-static', '-o', output, '-x', 'c', input, '-x', 'none', ...flags, '-lm'];
    const { error, status, stderr } = spawnSync(COMPILER, args, {
      encoding: 'utf8',
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    if ((error as NodeJS.ErrnoException | undefined)?.code === 'ENOENT') {
      throw new RecordError(
        `${source}: compiling needs ${COMPILER}. On Debian or Ubuntu: sudo apt-get install ${PACKAGES}`,
      );
    }
    if (status !== 0) throw new RecordError(`${source}: ${COMPILER} failed\n${stderr?.trimEnd() || error?.message}`);
    return readFileSync(output);
  } finally {
    rmSync(directory, { recursive: true, force: true });
  }
}
