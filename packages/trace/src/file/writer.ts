import type { Cpu } from '../cpu/timing.ts';
import type { Program } from '../program.ts';
import { storeSums } from '../replay/stored-sums.ts';
import { type ChunkSink, Stream, type Trace } from '../trace.ts';
import {
  type Codec,
  encodeFrameHeader,
  FILE_HEADER_BYTES,
  FORMAT_VERSION,
  GRAPH_FRAME,
  PROGRAM_FRAME,
  SIGNATURE,
  viewOf,
} from './frame.ts';
import { type ByteSource, Frames } from './frames.ts';
import { encodeChunk, encodeWhole } from './messages.ts';

/** A file being written front to back, whose written part can be read. */
export interface ByteSink extends Omit<ByteSource, 'size'> {
  write(bytes: Uint8Array): void;
}

/** Writes a trace file: any number of chunks, then the program. */
export class TraceFileWriter {
  /** Written so far. */
  bytes = 0;
  private readonly frames: Frames;

  constructor(
    private readonly sink: ByteSink,
    private readonly codec: Codec,
  ) {
    const header = new Uint8Array(FILE_HEADER_BYTES);
    header.set(SIGNATURE);
    viewOf(header).setUint32(SIGNATURE.length, FORMAT_VERSION, true);
    this.frames = new Frames(sink, codec);
    this.write(header);
  }

  readonly chunk: ChunkSink = (thread, stream, chunk) => this.frame(stream, thread, encodeChunk(chunk));

  /** Ends the file. With a CPU, first reads it back to store its sums for that CPU. */
  finish(program: Program, cpu?: Cpu): void {
    const complete = cpu === undefined ? program : storeSums(this.frames.trace(program), cpu, this.chunk);
    this.frame(GRAPH_FRAME, 0, encodeWhole('Graph', complete));
    this.frame(PROGRAM_FRAME, 0, encodeWhole('Program', complete));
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
    const { codec, frames } = this;
    const payload = codec.deflate(message);
    const sizes = { payloadBytes: payload.length, messageBytes: message.length };
    const header = { sequence: frames.list.length, kind, thread, ...sizes, payloadCrc: codec.crc32(payload) };
    frames.list.push({ ...header, offset: this.bytes });
    this.write(encodeFrameHeader(header, codec));
    this.write(payload);
  }

  private write(bytes: Uint8Array): void {
    this.sink.write(bytes);
    this.bytes += bytes.length;
  }
}
