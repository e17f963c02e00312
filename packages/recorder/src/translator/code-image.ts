import type { Op } from '@tracebus/trace';
import { type Elf, symbolBefore } from '../elf.ts';
import { EXECUTE, type Memory } from '../machine/memory.ts';
import type { Architecture, Emitter, Instruction } from './architecture.ts';

/** Larger regions take the optimising compiler too long. */
const MAX_REGION_BYTES = 8192;

export interface Extent {
  readonly start: number;
  readonly end: number;
}

/** The program's code, decoded on demand. Read-only data lies in between, so nothing is decoded ahead of need. */
export class CodeImage {
  /** Spans every executable segment. */
  readonly extent: Extent;
  private readonly decoded = new Map<number, Instruction | undefined>();

  constructor(
    readonly elf: Elf,
    readonly architecture: Architecture,
    readonly memory: Memory,
  ) {
    const code = elf.segments.filter(({ flags }) => flags & 1);
    this.extent = {
      start: 4 * Math.floor(Math.min(elf.entry, ...code.map(({ address }) => address)) / 4),
      end: Math.max(0, ...code.map(({ address, memoryBytes }) => address + memoryBytes)),
    };
  }

  isCode(address: number): boolean {
    const inside = address % 4 === 0 && address >= this.extent.start && address + 4 <= this.extent.end;
    return inside && (this.memory.protection(address) & EXECUTE) !== 0;
  }

  instruction(address: number): Instruction | undefined {
    if (!this.decoded.has(address) && this.isCode(address)) {
      this.decoded.set(address, this.architecture.decode(this.memory.codeWord(address), address));
    }
    return this.decoded.get(address);
  }

  /** The code that is translated together with `address`: its function, or a slice of a long or nameless one. */
  region(address: number): Extent {
    const { functions } = this.elf;
    const index = symbolBefore(functions, address);
    const symbol = functions[index];
    const symbolEnd = symbol === undefined ? this.extent.start : symbol.address + symbol.size;
    const named = symbol !== undefined && address < symbolEnd;
    const first = Math.max(this.extent.start, named ? symbol.address : symbolEnd);
    const last = Math.min(this.extent.end, functions[index + 1]?.address ?? Infinity, named ? symbolEnd : Infinity);
    const start = address - (((address - first) & ~3) % MAX_REGION_BYTES);
    return { start, end: Math.min(last, start + MAX_REGION_BYTES) };
  }

  /** What timing needs to know of an instruction. */
  op(instruction: Instruction): Op {
    const writes = new Set<number>();
    const reads = new Set<number>();
    const nothing = (): [] => [];
    const listener: Emitter = {
      get(register) {
        if (!writes.has(register)) reads.add(register);
        return [];
      },
      set: (register) => void writes.add(register),
      uses(written, read) {
        for (const register of read) reads.add(register);
        for (const register of written) writes.add(register);
      },
      hold: nothing,
      access: nothing,
      emit: nothing,
      host: nothing,
      systemCall: nothing,
      transfer: nothing,
    };
    instruction.emit(listener);
    const timed = (set: Set<number>) =>
      [...set].filter((register) => register < this.architecture.firstUntimedRegister);
    return { class: instruction.class, words: instruction.words ?? 1, writes: timed(writes), reads: timed(reads) };
  }
}
