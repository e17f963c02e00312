import { TraceError } from '../errors.ts';
import { Stream, type Trace } from '../trace.ts';
import { validateProgram } from '../validate.ts';
import {
  type Codec,
  decodeFrameHeader,
  FILE_HEADER_BYTES,
  FORMAT_VERSION,
  FRAME_HEADER_BYTES,
  type FrameHeader,
  MAX_CHUNK_BYTES,
  MAX_PROGRAM_BYTES,
  PROGRAM_FRAME,
  SIGNATURE,
  viewOf,
} from './frame.ts';
import { decodeChunk, decodeProgram } from './messages.ts';

/** A file that can be read at any offset. */
export interface ByteSource {
  readonly name: string;
  readonly size: number;
  read(offset: number, length: number): Uint8Array;
}

interface Frame extends FrameHeader {
  readonly offset: number;
}

/** Whether a file starts like a trace. One wrong byte is forgiven, so that it can be reported as a damaged trace. */
export function looksLikeTrace(source: ByteSource): boolean {
  const head = source.read(0, Math.min(source.size, SIGNATURE.length));
  const wrong = head.filter((byte, index) => byte !== SIGNATURE[index]).length;
  return head.length > 0 && wrong <= (head.length === SIGNATURE.length ? 1 : 0);
}

function checkFileHeader(source: ByteSource): void {
  const { name, size } = source;
  if (!looksLikeTrace(source)) throw new TraceError(name, 'this is not a tracebus trace');
  if (size < FILE_HEADER_BYTES) throw new TraceError(name, `the trace is cut short at byte ${size}`);
  const header = source.read(0, FILE_HEADER_BYTES);
  const version = viewOf(header).getUint32(SIGNATURE.length, true);
  if (version === 0 || SIGNATURE.some((byte, index) => byte !== header[index])) {
    throw new TraceError(name, 'the trace is damaged in its first bytes');
  }
  if (version > FORMAT_VERSION) {
    throw new TraceError(
      name,
      `the trace has format version ${version}, which is newer than this tracebus reads (${FORMAT_VERSION}); upgrade tracebus`,
    );
  }
}

const damaged = (source: ByteSource, offset: number, cause: string): TraceError =>
  new TraceError(source.name, `the trace is damaged at byte ${offset}: ${cause}`);

/** Reads only the frame headers, so that a file that is cut short is refused before any replay starts. */
function indexFrames(source: ByteSource, codec: Codec): Frame[] {
  const frames: Frame[] = [];
  let offset = FILE_HEADER_BYTES;
  while (frames.at(-1)?.kind !== PROGRAM_FRAME && offset + FRAME_HEADER_BYTES <= source.size) {
    const header = decodeFrameHeader(source.read(offset, FRAME_HEADER_BYTES), codec);
    if (header === undefined) throw damaged(source, offset, 'a frame header has the wrong checksum');
    if (header.sequence !== frames.length) throw damaged(source, offset, 'a frame is missing or out of order');
    if (header.kind > Stream.Events) throw damaged(source, offset, `a frame has the unknown kind ${header.kind}`);
    const limit = header.kind === PROGRAM_FRAME ? MAX_PROGRAM_BYTES : MAX_CHUNK_BYTES;
    if (header.messageBytes > limit || header.payloadBytes > 2 * limit) {
      throw damaged(source, offset, `a frame is larger than the limit of ${limit} bytes`);
    }
    frames.push({ ...header, offset });
    offset += FRAME_HEADER_BYTES + header.payloadBytes;
  }
  if (frames.at(-1)?.kind !== PROGRAM_FRAME || offset > source.size) {
    throw new TraceError(source.name, `the trace is cut short at byte ${source.size}`);
  }
  if (offset < source.size) throw damaged(source, offset, 'bytes follow its last frame');
  return frames;
}

function readFrame<T>(source: ByteSource, codec: Codec, frame: Frame, decode: (message: Uint8Array) => T): T {
  const payload = source.read(frame.offset + FRAME_HEADER_BYTES, frame.payloadBytes);
  if (codec.crc32(payload) !== frame.payloadCrc) throw damaged(source, frame.offset, 'a frame has the wrong checksum');
  try {
    return decode(codec.inflate(payload, frame.messageBytes));
  } catch (error) {
    throw damaged(source, frame.offset, `a frame cannot be decoded (${(error as Error).message})`);
  }
}

/** Opens a trace file. Only the graph is held in memory; chunks are read and checked as a replay reaches them. */
export function readTrace(source: ByteSource, codec: Codec): Trace {
  checkFileHeader(source);
  const frames = indexFrames(source, codec);
  const program = readFrame(source, codec, frames.pop() as Frame, decodeProgram);
  validateProgram(program, source.name);
  const stray = frames.find((frame) => frame.thread >= program.threads.length);
  if (stray !== undefined) throw damaged(source, stray.offset, 'a frame belongs to no thread');
  return {
    name: source.name,
    program,
    *chunks(thread, stream) {
      for (const frame of frames) {
        if (frame.thread === thread && frame.kind === stream) yield readFrame(source, codec, frame, decodeChunk);
      }
    },
  };
}
