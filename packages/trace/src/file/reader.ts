import { TraceError } from '../errors.ts';
import type { Graph } from '../program.ts';
import type { Trace } from '../trace.ts';
import { validateDescription, validateGraph } from '../validate.ts';
import {
  type Codec,
  decodeFrameHeader,
  FILE_HEADER_BYTES,
  FORMAT_VERSION,
  FRAME_HEADER_BYTES,
  GRAPH_FRAME,
  MAX_CHUNK_BYTES,
  MAX_PROGRAM_BYTES,
  PROGRAM_FRAME,
  SIGNATURE,
  viewOf,
} from './frame.ts';
import { type ByteSource, damaged, Frames } from './frames.ts';
import { decodeDescription, decodeGraph } from './messages.ts';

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

/** Checks every frame without unpacking any, so that damage is found before a replay starts, whatever that skips. */
function checkFrames(source: ByteSource, codec: Codec): Frames {
  const frames = new Frames(source, codec);
  const { list } = frames;
  let offset = FILE_HEADER_BYTES;
  const refuse = (cause: string): never => {
    throw damaged(source.name, offset, cause);
  };
  while (list.at(-1)?.kind !== PROGRAM_FRAME && offset + FRAME_HEADER_BYTES <= source.size) {
    const header =
      decodeFrameHeader(source.read(offset, FRAME_HEADER_BYTES), codec) ??
      refuse('a frame header has the wrong checksum');
    const { kind, sequence, messageBytes, payloadBytes } = header;
    const limit = kind === PROGRAM_FRAME || kind === GRAPH_FRAME ? MAX_PROGRAM_BYTES : MAX_CHUNK_BYTES;
    const afterGraph = list.at(-1)?.kind === GRAPH_FRAME;
    if (sequence !== list.length || afterGraph !== (kind === PROGRAM_FRAME))
      refuse('a frame is missing or out of order');
    if (kind > GRAPH_FRAME) refuse(`a frame has the unknown kind ${kind}`);
    if (messageBytes > limit || payloadBytes > 2 * limit) refuse(`a frame is larger than the limit of ${limit} bytes`);
    list.push({ ...header, offset });
    offset += FRAME_HEADER_BYTES + payloadBytes;
  }
  if (list.at(-1)?.kind !== PROGRAM_FRAME || offset > source.size) {
    throw new TraceError(source.name, `the trace is cut short at byte ${source.size}`);
  }
  if (offset < source.size) refuse('bytes follow its last frame');
  for (const frame of list) frames.payload(frame);
  return frames;
}

/** Opens a trace file. Chunks are read as a replay reaches them, and the graph when it is first needed. */
export function readTrace(source: ByteSource, codec: Codec): Trace {
  checkFileHeader(source);
  const frames = checkFrames(source, codec);
  const [graphFrame, programFrame] = frames.list.slice(-2);
  const description = frames.message(programFrame, decodeDescription);
  validateDescription(description, source.name);
  const stray = frames.list.find((frame) => frame.thread >= description.threads.length);
  if (stray !== undefined) throw damaged(source.name, stray.offset, 'a frame belongs to no thread');

  let loaded: Graph | undefined;
  const graph = (): Graph => {
    if (loaded !== undefined) return loaded;
    const decoded = frames.message(graphFrame, decodeGraph);
    validateGraph(decoded, description, source.name);
    loaded = decoded;
    return loaded;
  };
  return frames.trace({
    ...description,
    get functions() {
      return graph().functions;
    },
    get nodes() {
      return graph().nodes;
    },
    get edges() {
      return graph().edges;
    },
  });
}
