import { TraceError } from '../errors.ts';
import type { Program } from '../program.ts';
import type { Trace } from '../trace.ts';
import { type Codec, FRAME_HEADER_BYTES, type FrameHeader } from './frame.ts';
import { decodeChunk } from './messages.ts';

/** A file that can be read at any offset. */
export interface ByteSource {
  readonly name: string;
  readonly size: number;
  read(offset: number, length: number): Uint8Array;
}

export interface Frame extends FrameHeader {
  readonly offset: number;
}

export const damaged = (file: string, offset: number, cause: string): TraceError =>
  new TraceError(file, `the trace is damaged at byte ${offset}: ${cause}`);

/** The frames of a file whose headers are known. */
export class Frames {
  readonly list: Frame[] = [];

  constructor(
    private readonly source: Omit<ByteSource, 'size'>,
    private readonly codec: Codec,
  ) {}

  payload(frame: Frame): Uint8Array {
    const payload = this.source.read(frame.offset + FRAME_HEADER_BYTES, frame.payloadBytes);
    if (this.codec.crc32(payload) === frame.payloadCrc) return payload;
    throw damaged(this.source.name, frame.offset, 'a frame has the wrong checksum');
  }

  message<T>(frame: Frame, decode: (message: Uint8Array) => T): T {
    const payload = this.payload(frame);
    try {
      return decode(this.codec.inflate(payload, frame.messageBytes));
    } catch (error) {
      throw damaged(this.source.name, frame.offset, `a frame cannot be decoded (${(error as Error).message})`);
    }
  }

  trace(program: Program): Trace {
    return { name: this.source.name, program, chunks: (thread, stream) => this.chunks(thread, stream) };
  }

  private *chunks(thread: number, kind: number) {
    for (const frame of this.list)
      if (frame.thread === thread && frame.kind === kind) yield this.message(frame, decodeChunk);
  }
}
