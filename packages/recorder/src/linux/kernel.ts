import { ProgramFault } from '../errors.ts';
import type { Memory } from '../machine/memory.ts';
import type { Architecture, Machine } from '../translator/architecture.ts';
import { ERRNO, type SystemCalls } from './errno.ts';
import { descriptorCalls, type FileSystem, pathCalls } from './file-calls.ts';
import { memoryCalls } from './memory-calls.ts';
import { processCalls } from './process-calls.ts';

/** As much of Linux as one thread of a C program needs. System calls take no time and bypass the caches. */
export function createLinux(
  architecture: Architecture,
  memory: Memory,
  files: FileSystem,
  heapStart: number,
  onRestrict: () => void,
): Machine['systemCall'] {
  const calls: SystemCalls = {
    ...descriptorCalls(memory, files),
    ...pathCalls(memory, files),
    ...memoryCalls(memory, files.descriptors, heapStart, onRestrict),
    ...processCalls(memory),
  };
  return (number, args) => {
    const name = architecture.systemCallNames[number];
    if (calls[name] === undefined) throw new ProgramFault(`unknown system call ${number}${name ? ` (${name})` : ''}`);
    try {
      return calls[name](...args);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === undefined) throw error;
      if (code === 'EPIPE') throw new ProgramFault('the program wrote to a closed pipe');
      return -(ERRNO[code as keyof typeof ERRNO] ?? (code.startsWith('ERR_') ? ERRNO.EINVAL : ERRNO.EIO));
    }
  };
}
