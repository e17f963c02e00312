import type { Program } from '../program.ts';
import { type ChunkSink, Stream, type Trace } from '../trace.ts';
import {
  type Codec,
  encodeFrameHeader,
  FILE_HEADER_BYTES,
  FORMAT_VERSION,
  PROGRAM_FRAME,
  SIGNATURE,
  viewOf,
} from './frame.ts';
import { encodeChunk, encodeProgram } from './messages.ts';

/** Writes a trace file front to back: any number of chunks, then the program. */
export class TraceFileWriter {
  private frames = 0;

  constructor(
    private readonly write: (bytes: Uint8Array) => void,
    private readonly codec: Codec,
  ) {
    const header = new Uint8Array(FILE_HEADER_BYTES);
    header.set(SIGNATURE);
    viewOf(header).setUint32(SIGNATURE.length, FORMAT_VERSION, true);
    write(header);
  }

  readonly chunk: ChunkSink = (thread, stream, chunk) => this.frame(stream, thread, encodeChunk(chunk));

  finish(program: Program): void {
    this.frame(PROGRAM_FRAME, 0, encodeProgram(program));
  }

  /** Writes the whole of an existing trace. */
  copy(trace: Trace): void {
    trace.program.threads.forEach((_, thread) => {
      for (const stream of Object.values(Stream)) {
        for (const chunk of trace.chunks(thread, stream)) this.chunk(thread, stream, chunk);
      }
    });
    this.finish(trace.program);
  }

  private frame(kind: number, thread: number, message: Uint8Array): void {
    const { codec } = this;
    const payload = codec.deflate(message);
    const sizes = { payloadBytes: payload.length, messageBytes: message.length };
    const header = { sequence: this.frames++, kind, thread, ...sizes, payloadCrc: codec.crc32(payload) };
    this.write(encodeFrameHeader(header, codec));
    this.write(payload);
  }
}
