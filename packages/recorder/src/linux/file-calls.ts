import fs from 'node:fs';
import { type Memory, WRITE } from '../machine/memory.ts';
import type { Descriptors, OpenFile } from './descriptors.ts';
import { failWith, type SystemCalls } from './errno.ts';
import type { Sandbox } from './sandbox.ts';

const AT_FDCWD = -100 >>> 0;
const [AT_SYMLINK_NOFOLLOW, AT_REMOVEDIR, AT_EMPTY_PATH] = [0x100, 0x200, 0x1000];
const OPEN_FLAGS = {
  O_WRONLY: 1,
  O_RDWR: 2,
  O_CREAT: 0o100,
  O_EXCL: 0o200,
  O_TRUNC: 0o1000,
  O_APPEND: 0o2000,
} as const;
const [F_DUPFD, F_GETFL, F_DUPFD_CLOEXEC] = [0, 3, 1030];
const PIPE_MODE = 0o010600;
const BLOCK_BYTES = 4096;
const STANDARD_PATHS: Readonly<Record<string, number>> = { '/dev/stdin': 0, '/dev/stdout': 1, '/dev/stderr': 2 };

const long = (high: number, low: number): number => (high | 0) * 2 ** 32 + low;

export interface FileSystem {
  readonly descriptors: Descriptors;
  readonly sandbox: Sandbox;
  /** What /proc/self/exe links to. */
  readonly executablePath: string;
}

/** The system calls on open files. */
export function descriptorCalls(memory: Memory, { descriptors }: FileSystem): SystemCalls {
  const hostFd = (descriptor: number): number => descriptors.get(descriptor).host?.fd ?? failWith('ESPIPE');

  const readAt = (descriptor: number, address: number, count: number, position: number): number => {
    memory.check(address, count, WRITE);
    const buffer = new Uint8Array(count);
    const done = descriptors.get(descriptor).read(buffer, position);
    memory.write(address, buffer.subarray(0, done));
    return done;
  };
  const read = (descriptor: number, address: number, count: number): number => {
    const file = descriptors.get(descriptor);
    const done = readAt(descriptor, address, count, file.position);
    file.position += done;
    return done;
  };
  const write = (descriptor: number, address: number, count: number): number => {
    const file = descriptors.get(descriptor);
    if (file.host !== undefined && file.flags & OPEN_FLAGS.O_APPEND) file.position = fs.fstatSync(file.host.fd).size;
    const done = file.write(memory.read(address, count), file.position);
    file.position += done;
    return done;
  };
  const vectored = (transfer: typeof read) => (descriptor: number, vector: number, parts: number) => {
    let total = 0;
    for (let at = vector; at < vector + 8 * parts; at += 8) {
      const done = transfer(descriptor, memory.word(at), memory.word(at + 4));
      total += done;
      if (done < memory.word(at + 4)) break;
    }
    return total;
  };
  const seek = (descriptor: number, offset: number, whence: number): number => {
    const file = descriptors.get(descriptor);
    const position = offset + [0, file.position, fs.fstatSync(hostFd(descriptor)).size][whence];
    if (!(position >= 0)) failWith('EINVAL');
    file.position = position;
    file.unlisted = undefined;
    return position;
  };
  const control = (descriptor: number, command: number, argument: number): number => {
    const file = descriptors.get(descriptor);
    if (command === F_DUPFD || command === F_DUPFD_CLOEXEC) return descriptors.add(file, argument);
    return command === F_GETFL ? file.flags : 0;
  };
  const truncate = (descriptor: number, size: number): number => {
    fs.ftruncateSync(hostFd(descriptor), size);
    return 0;
  };

  return {
    read,
    write,
    readv: vectored(read),
    writev: vectored(write),
    // A 64-bit argument starts at an even position, hence the unused one.
    pread64: (descriptor, address, count, _, high, low) => readAt(descriptor, address, count, long(high, low)),
    pwrite64: (descriptor, address, count, _, high, low) =>
      descriptors.get(descriptor).write(memory.read(address, count), long(high, low)),
    lseek: (descriptor, offset, whence) => seek(descriptor, offset | 0, whence),
    _llseek(descriptor, high, low, result, whence) {
      memory.writeWords(result, memory.long(seek(descriptor, long(high, low), whence)));
      return 0;
    },
    close(descriptor) {
      descriptors.close(descriptor);
      return 0;
    },
    dup: (descriptor) => descriptors.add(descriptors.get(descriptor)),
    dup2: (descriptor, wanted) => descriptors.duplicateOnto(descriptor, wanted),
    dup3: (descriptor, wanted) => descriptors.duplicateOnto(descriptor, wanted),
    fcntl: control,
    fcntl64: control,
    ftruncate: truncate,
    ftruncate64: (descriptor, _, high, low) => truncate(descriptor, long(high, low)),
    fsync: () => 0,
    fdatasync: () => 0,
    ioctl: () => failWith('ENOTTY'),
    getdents64: (descriptor, address, count) => listDirectory(memory, descriptors.get(descriptor), address, count),
  };
}

/** Lists in order of name, so that a recording repeats. */
function listDirectory(memory: Memory, file: OpenFile, address: number, count: number): number {
  file.unlisted ??= fs
    .readdirSync(file.host?.path ?? failWith('ENOTDIR'), { withFileTypes: true })
    .sort((a, b) => (a.name < b.name ? -1 : 1));
  let done = 0;
  for (const entry of [...file.unlisted]) {
    const name = new TextEncoder().encode(entry.name);
    const record = new Uint8Array((19 + name.length + 8) & ~7);
    if (done + record.length > count) break;
    const view = new DataView(record.buffer);
    view.setBigUint64(0, 1n, !memory.bigEndian);
    view.setUint16(16, record.length, !memory.bigEndian);
    record.set([entry.isDirectory() ? 4 : entry.isFile() ? 8 : 0, ...name], 18);
    memory.write(address + done, record);
    done += record.length;
    file.unlisted.shift();
  }
  return done;
}

/** Fills a struct statx. Owners and times are 0, so that a recording repeats. */
function writeStatus(memory: Memory, address: number, { mode, size }: { mode: number; size: number }): void {
  const words = new Array<number>(64).fill(0);
  words.splice(0, 8, 0x7ff, BLOCK_BYTES, 0, 0, 1, 0, 0, memory.bigEndian ? mode << 16 : mode);
  words.splice(10, 4, ...memory.long(size), ...memory.long(Math.ceil(size / 512)));
  memory.writeWords(address, words);
}

/** The system calls that take a path. */
export function pathCalls(memory: Memory, { descriptors, sandbox, executablePath }: FileSystem): SystemCalls {
  const resolve = (directory: number, address: number, follows = true): string => {
    const from =
      directory === AT_FDCWD ? process.cwd() : (descriptors.get(directory).host?.path ?? failWith('ENOTDIR'));
    return sandbox.resolve(memory.string(address), from, follows);
  };
  const succeeds =
    (action: (...args: number[]) => unknown) =>
    (...args: number[]) => {
      action(...args);
      return 0;
    };

  const openat = (directory: number, address: number, flags: number, mode: number): number => {
    const name = memory.string(address);
    if (Object.hasOwn(STANDARD_PATHS, name)) return descriptors.add(descriptors.get(STANDARD_PATHS[name]));
    if (name === '/dev/null')
      return descriptors.add({ flags, position: 0, read: () => 0, write: (bytes) => bytes.length });
    const path = resolve(directory, address);
    const hostFlags = Object.entries(OPEN_FLAGS).reduce(
      (all, [flag, bit]) => (flags & bit ? all | fs.constants[flag as keyof typeof OPEN_FLAGS] : all),
      fs.constants.O_NOFOLLOW,
    );
    const fd = fs.openSync(path, hostFlags, mode & 0o777);
    const seekable = fs.fstatSync(fd).isFile();
    return descriptors.add({
      flags,
      host: { fd, path },
      position: 0,
      read: (buffer, position) => fs.readSync(fd, buffer, 0, buffer.length, seekable ? position : null),
      write: (bytes, position) => fs.writeSync(fd, bytes, 0, bytes.length, seekable ? position : null),
    });
  };
  const readlinkat = (directory: number, address: number, result: number, size: number): number => {
    const target =
      memory.string(address) === '/proc/self/exe'
        ? executablePath
        : fs.readlinkSync(resolve(directory, address, false));
    const bytes = new TextEncoder().encode(target).subarray(0, size);
    memory.write(result, bytes);
    return bytes.length;
  };
  const unlinkat = succeeds((directory, address, flags) =>
    (flags & AT_REMOVEDIR ? fs.rmdirSync : fs.unlinkSync)(resolve(directory, address, false)),
  );
  const renameat = succeeds((fromDirectory, from, toDirectory, to) =>
    fs.renameSync(resolve(fromDirectory, from, false), resolve(toDirectory, to, false)),
  );
  const mkdirat = succeeds((directory, address, mode) =>
    fs.mkdirSync(resolve(directory, address, false), mode & 0o777),
  );
  const faccessat = succeeds((directory, address, mode) => fs.accessSync(resolve(directory, address), mode & 7));

  return {
    openat,
    readlinkat,
    unlinkat,
    renameat,
    mkdirat,
    faccessat,
    open: (...args) => openat(AT_FDCWD, args[0], args[1], args[2]),
    creat: (address, mode) =>
      openat(AT_FDCWD, address, OPEN_FLAGS.O_WRONLY | OPEN_FLAGS.O_CREAT | OPEN_FLAGS.O_TRUNC, mode),
    readlink: (address, result, size) => readlinkat(AT_FDCWD, address, result, size),
    unlink: (address) => unlinkat(AT_FDCWD, address, 0),
    rmdir: (address) => unlinkat(AT_FDCWD, address, AT_REMOVEDIR),
    rename: (from, to) => renameat(AT_FDCWD, from, AT_FDCWD, to),
    mkdir: (address, mode) => mkdirat(AT_FDCWD, address, mode),
    access: (address, mode) => faccessat(AT_FDCWD, address, mode),
    statx: succeeds((directory, address, flags, _mask, result) => {
      if (flags & AT_EMPTY_PATH && memory.string(address) === '') {
        const { host } = descriptors.get(directory);
        writeStatus(memory, result, host === undefined ? { mode: PIPE_MODE, size: 0 } : fs.fstatSync(host.fd));
      } else {
        writeStatus(memory, result, fs.lstatSync(resolve(directory, address, !(flags & AT_SYMLINK_NOFOLLOW))));
      }
    }),
    getcwd(address, size) {
      const bytes = new TextEncoder().encode(`${process.cwd()}\0`);
      if (bytes.length > size) failWith('ERANGE');
      memory.write(address, bytes);
      return bytes.length;
    },
  };
}
