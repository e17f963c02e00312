import protobuf from 'protobufjs';
import type { Program } from '../program.ts';
import type { Chunk } from '../trace.ts';
import schema from './trace.proto';

let root: protobuf.Root | undefined;

function messageType(name: string): protobuf.Type {
  root ??= protobuf.parse(schema).root;
  return root.lookupType(name);
}

export function encodeChunk(chunk: Chunk): Uint8Array {
  return messageType('Chunk').encode(chunk).finish();
}

export function decodeChunk(bytes: Uint8Array): Chunk {
  const { count, data } = messageType('Chunk').decode(bytes) as unknown as Chunk;
  // One array type for every chunk keeps the walkers' loops monomorphic.
  return { count, data: plain(data) };
}

export function encodeProgram(program: Program): Uint8Array {
  return messageType('Program').encode(program).finish();
}

export function decodeProgram(bytes: Uint8Array): Program {
  const type = messageType('Program');
  const program = type.toObject(type.decode(bytes), { longs: Number, defaults: true }) as Program;
  const { name, definition = '', instructionCache, dataCache } = program.cpu ?? {};
  return {
    ...program,
    cpu: {
      name: name || 'ppc405',
      definition,
      ...(instructionCache && { instructionCache }),
      ...(dataCache && { dataCache }),
    },
    edges: program.edges.map((edge) => ({ ...edge, ops: plain(edge.ops) })),
  };
}

/** protobufjs gives a Node buffer for bytes, and an array for absent ones. */
function plain(bytes: Uint8Array): Uint8Array {
  return bytes.length === 0 ? new Uint8Array(0) : new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
}
