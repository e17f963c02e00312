/** A program cannot be compiled, loaded or run to its end. The message says where and why. */
export class RecordError extends Error {
  override readonly name = 'RecordError';
}

/** Something the running program did. The recorder adds the instruction's address and function. */
export class ProgramFault extends Error {}

/** Unwinds the translated code when the program exits. */
export class ProgramExit extends Error {
  constructor(readonly status: number) {
    super('exit');
  }
}

export const hex = (value: number): string => `0x${(value >>> 0).toString(16).padStart(8, '0')}`;
