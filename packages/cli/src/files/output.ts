import fs from 'node:fs';
import path from 'node:path';
import { InputError } from '@tracebus/kernel';
import { onFile } from './system-error.ts';

const BUFFER_BYTES = 1 << 16;

export type Write = (data: Uint8Array | string) => void;

function writeAll(fd: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length; ) done += fs.writeSync(fd, bytes, done);
}

/** Calls `produce` with a buffered writer onto a descriptor. */
function writeThrough<T>(file: string, fd: number, produce: (write: Write) => T): T {
  let text = '';
  const put = (bytes: Uint8Array): void => onFile(file, () => writeAll(fd, bytes));
  const flush = (): void => {
    put(Buffer.from(text));
    text = '';
  };
  const result = produce((data) => {
    if (typeof data === 'string') text += data;
    if (typeof data !== 'string' || text.length >= BUFFER_BYTES) flush();
    if (typeof data !== 'string') put(data);
  });
  flush();
  return result;
}

function publish(draft: number, temporary: string, destination: string): void {
  const fd = fs.openSync(temporary, 'wx');
  try {
    const buffer = Buffer.allocUnsafe(16 * BUFFER_BYTES);
    for (let offset = 0, count = 1; count > 0; offset += count) {
      count = fs.readSync(draft, buffer, 0, buffer.length, offset);
      writeAll(fd, buffer.subarray(0, count));
    }
    fs.renameSync(temporary, destination);
  } finally {
    fs.closeSync(fd);
    fs.rmSync(temporary, { force: true });
  }
}

/**
 * Writes a file that appears whole or not at all. The draft has no name while it grows, so not even a kill in the middle
 * of a long run leaves anything behind; at the end it is copied to a temporary name and renamed.
 */
export function writeOutput<T>(file: string, produce: (write: Write) => T): T {
  const existing = onFile(file, () => fs.statSync(file, { throwIfNoEntry: false }));
  const direct = existing !== undefined && (!existing.isFile() || /^\/(dev|proc)\/(std|fd|self)/.test(file));
  const destination = existing?.isFile() && !direct ? fs.realpathSync(file) : file;
  const temporary = path.join(path.dirname(destination), `.tracebus-${process.pid}-${Date.now()}.tmp`);
  const fd = onFile(file, () => (direct ? fs.openSync(file, 'a') : fs.openSync(temporary, 'wx+')));
  try {
    if (!direct) fs.unlinkSync(temporary);
    const result = writeThrough(file, fd, produce);
    if (!direct) onFile(file, () => publish(fd, temporary, destination));
    return result;
  } finally {
    fs.closeSync(fd);
  }
}

/** Refuses to write over a file that the same command reads. */
export function checkNotInput(output: string, inputs: readonly (string | undefined)[]): void {
  const identity = (file: string): string | undefined => {
    const status = onFile(file, () => fs.statSync(file, { throwIfNoEntry: false }));
    return status?.isFile() ? `${status.dev}:${status.ino}` : undefined;
  };
  const written = identity(output);
  if (written !== undefined && inputs.some((input) => input !== undefined && identity(input) === written)) {
    throw new InputError(`${output}: this file is an input too, and would be overwritten`);
  }
}
