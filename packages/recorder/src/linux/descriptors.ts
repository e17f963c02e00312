import fs from 'node:fs';
import { failWith } from './errno.ts';

/** The program's standard streams. */
export interface StandardStreams {
  /** Fills `buffer` as far as it can and returns the count; 0 at the end. */
  read(buffer: Uint8Array): number;
  write(stream: 'stdout' | 'stderr', bytes: Uint8Array): void;
}

/** An open file. Several descriptors may share one. */
export interface OpenFile {
  readonly flags: number;
  /** `undefined` for a standard stream, which always looks like a pipe so that a recording repeats. */
  readonly host?: { readonly fd: number; readonly path: string };
  position: number;
  read(buffer: Uint8Array, position: number): number;
  write(bytes: Uint8Array, position: number): number;
  /** For a directory: the names not yet listed. */
  unlisted?: fs.Dirent[];
}

const MAX_DESCRIPTORS = 1024;

/** Repeats a call on a stream that another process has made non-blocking. */
function blocking(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
}

export const hostStreams: StandardStreams = {
  read: (buffer) => blocking(() => fs.readSync(0, buffer)),
  write(stream, bytes) {
    for (let done = 0; done < bytes.length; )
      done += blocking(() => fs.writeSync(stream === 'stdout' ? 1 : 2, bytes, done));
  },
};

export class Descriptors {
  private readonly files: (OpenFile | undefined)[];

  constructor(streams: StandardStreams) {
    const refuse = (): number => failWith('EBADF');
    const output = (stream: 'stdout' | 'stderr'): OpenFile => ({
      flags: 1,
      position: 0,
      read: refuse,
      write(bytes) {
        streams.write(stream, bytes);
        return bytes.length;
      },
    });
    this.files = [
      { flags: 0, position: 0, read: (buffer) => streams.read(buffer), write: refuse },
      output('stdout'),
      output('stderr'),
    ];
  }

  get(descriptor: number): OpenFile {
    return this.files[descriptor] ?? failWith('EBADF');
  }

  /** Gives a file the lowest free descriptor from `lowest` up. */
  add(file: OpenFile, lowest = 0): number {
    let descriptor = lowest;
    while (this.files[descriptor] !== undefined) descriptor++;
    if (descriptor >= MAX_DESCRIPTORS) {
      this.release(file);
      failWith('EMFILE');
    }
    this.files[descriptor] = file;
    return descriptor;
  }

  duplicateOnto(descriptor: number, wanted: number): number {
    const file = this.get(descriptor);
    if (wanted !== descriptor && this.files[wanted] !== undefined) this.close(wanted);
    return wanted === descriptor ? wanted : this.add(file, wanted);
  }

  close(descriptor: number): void {
    const file = this.get(descriptor);
    this.files[descriptor] = undefined;
    this.release(file);
  }

  closeAll(): void {
    for (const [descriptor, file] of this.files.entries()) if (file !== undefined) this.close(descriptor);
  }

  private release(file: OpenFile): void {
    if (file.host !== undefined && !this.files.includes(file)) fs.closeSync(file.host.fd);
  }
}
