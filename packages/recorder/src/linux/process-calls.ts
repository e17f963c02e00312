import { ProgramExit, ProgramFault } from '../errors.ts';
import { type Memory, WRITE } from '../machine/memory.ts';
import { failWith, type SystemCalls } from './errno.ts';
import { STACK_BYTES } from './loader.ts';

const PROCESS_ID = 1000;
const RLIMIT_STACK = 3;
const RAM_BYTES = 2 ** 31;
/** Every clock reads 0 at the start and advances a microsecond with each reading, so that a recording repeats. */
const TICK_NANOSECONDS = 1000;
const SIGNALS: Readonly<Record<number, string>> = {
  6: 'SIGABRT, from abort or a failed assertion',
  8: 'SIGFPE',
  11: 'SIGSEGV',
};

/** The system calls on the process itself, and on time and randomness. */
export function processCalls(memory: Memory): SystemCalls {
  let nanoseconds = 0;
  let randomState = 1;
  const zero = (): number => 0;
  const unsupported = (): number => failWith('ENOSYS');
  /** Writes a result where the program has asked for one. */
  const answer = (address: number, words: readonly number[]): number => {
    if (address !== 0) memory.writeWords(address, words);
    return 0;
  };
  const zeros = (count: number): number[] => new Array(count).fill(0);
  const now = (): [seconds: number, nanoseconds: number] => {
    nanoseconds += TICK_NANOSECONDS;
    return [Math.floor(nanoseconds / 1e9), nanoseconds % 1e9];
  };
  const limit = (resource: number): number => (resource === RLIMIT_STACK ? STACK_BYTES : 2 ** 31 - 1);
  const exit = (status: number): number => {
    throw new ProgramExit(status & 255);
  };
  const signal = (number: number): number => {
    if (number === 0) return 0;
    throw new ProgramFault(`the program raised signal ${number}${number in SIGNALS ? ` (${SIGNALS[number]})` : ''}`);
  };
  const futex = (_address: number, operation: number): number => {
    const waits = [0, 9].includes(operation & 127);
    if (waits) throw new ProgramFault('the program waits for another thread, but it has only one');
    return 0;
  };

  return {
    exit,
    exit_group: exit,
    kill: (_process, number) => signal(number),
    tkill: (_thread, number) => signal(number),
    tgkill: (_process, _thread, number) => signal(number),
    rt_sigaction: (_signal, _action, old) => answer(old, zeros(5)),
    rt_sigprocmask: (_how, _set, old) => answer(old, zeros(2)),
    sigaltstack: zero,
    getpid: () => PROCESS_ID,
    gettid: () => PROCESS_ID,
    set_tid_address: () => PROCESS_ID,
    getppid: () => 1,
    getuid: zero,
    geteuid: zero,
    getgid: zero,
    getegid: zero,
    umask: () => 0o022,
    set_robust_list: unsupported,
    rseq: unsupported,
    futex,
    futex_time64: futex,
    sched_yield: zero,
    sched_getaffinity: (_process, _size, mask) => answer(mask, [1]) + 4,
    ugetrlimit: (resource, result) => answer(result, [limit(resource), limit(resource)]),
    prlimit64: (_process, resource, _new, old) =>
      answer(old, [...memory.long(limit(resource)), ...memory.long(limit(resource))]),
    getrusage: (_who, result) => answer(result, zeros(18)),
    times: (result) => answer(result, zeros(4)),
    sysinfo: (result) => answer(result, [...zeros(4), RAM_BYTES, RAM_BYTES, ...zeros(7), 1, 0, 0]),
    uname(result) {
      const fields = ['Linux', 'tracebus', '6.1.0', '#1', 'unknown', ''];
      memory.write(result, new TextEncoder().encode(fields.map((field) => field.padEnd(65, '\0')).join('')));
      return 0;
    },
    time: (result) => answer(result, [now()[0]]) + now()[0],
    gettimeofday: (result) =>
      answer(
        result,
        now().map((part, index) => (index === 0 ? part : part / 1000)),
      ),
    clock_gettime: (_clock, result) => answer(result, now()),
    clock_gettime64: (_clock, result) =>
      answer(
        result,
        now().flatMap((part) => memory.long(part)),
      ),
    clock_getres: (_clock, result) => answer(result, [0, TICK_NANOSECONDS]),
    clock_getres_time64: (_clock, result) => answer(result, [0, 0, ...memory.long(TICK_NANOSECONDS)]),
    nanosleep: zero,
    clock_nanosleep: zero,
    clock_nanosleep_time64: zero,
    getrandom(address, count) {
      memory.check(address, count, WRITE);
      const bytes = new Uint8Array(count).map(() => {
        randomState = (Math.imul(randomState, 1664525) + 1013904223) | 0;
        return randomState >>> 24;
      });
      memory.write(address, bytes);
      return count;
    },
  };
}
