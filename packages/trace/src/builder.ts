import { TraceError } from './errors.ts';
import { type Op, packOps } from './op.ts';
import { Action, NodeKind, type Program, type ProgramChannel, type PtgEdge, type PtgNode } from './program.ts';
import { PlainWalker } from './replay/plain-walker.ts';
import { StreamWriter } from './stream-writer.ts';
import type { Chunk, Stream, Trace } from './trace.ts';
import { validateDescription, validateGraph } from './validate.ts';

export type SyncSpec =
  | { readonly op: 'read' | 'write'; readonly bytes: number; readonly address?: number }
  | { readonly op: 'send'; readonly channel: string; readonly bytes: number }
  | { readonly op: 'receive'; readonly channel: string }
  | { readonly op: 'endActivation' };

export interface EdgeSpec {
  /** The name of the node it leads to. */
  readonly to: string;
  /** Its cycles on any CPU. */
  readonly cycles?: number;
  /** Its instructions, timed by the CPU. */
  readonly ops?: readonly Op[];
  readonly address?: number;
}

/** A node with the edges that leave it. */
export type NodeSpec =
  | { readonly kind: 'start' | 'label'; readonly next: EdgeSpec }
  | { readonly kind: 'branch'; readonly 0: EdgeSpec; readonly 1: EdgeSpec }
  /** `callee` names a start node, or an indirect one for a call through a pointer. */
  | { readonly kind: 'call'; readonly callee: string; readonly next: EdgeSpec }
  | ({ readonly kind: 'sync'; readonly next: EdgeSpec } & SyncSpec)
  | { readonly kind: 'end' | 'indirect' };

export interface ThreadSpec {
  readonly name?: string;
  /** The node at which it starts. */
  readonly entry: string;
  /** The branch bits in order, such as `'1011001'`. */
  readonly bits?: string;
  /** The nodes at which its indirect jumps land, in order. */
  readonly targets?: readonly string[];
}

export interface TraceSpec {
  readonly name?: string;
  /** Nodes by function and name. Node names are unique across functions. */
  readonly functions: Readonly<Record<string, Readonly<Record<string, NodeSpec>>>>;
  readonly threads: readonly ThreadSpec[];
  /** `from` and `to` name threads. */
  readonly channels?: Readonly<Record<string, { readonly from: string; readonly to: string }>>;
}

const KINDS = {
  start: NodeKind.FunctionStart,
  end: NodeKind.FunctionEnd,
  branch: NodeKind.Branch,
  call: NodeKind.Call,
  indirect: NodeKind.Indirect,
  sync: NodeKind.Sync,
  label: NodeKind.Label,
} as const;

const ACTIONS = {
  read: Action.Read,
  write: Action.Write,
  send: Action.Send,
  receive: Action.Receive,
  endActivation: Action.EndActivation,
} as const;

function edgesOf(node: NodeSpec): EdgeSpec[] {
  if (node.kind === 'branch') return [node[0], node[1]];
  if (node.kind === 'call') return [{ to: node.callee }, node.next];
  return 'next' in node ? [node.next] : [];
}

/** Looks up the position of a name in a list of distinct names. */
function numbering(traceName: string, what: string, names: readonly string[]): (name: string) => number {
  const numbers = new Map<string, number>();
  for (const name of names) {
    if (numbers.has(name)) throw new TraceError(traceName, `two ${what}s are named "${name}"`);
    numbers.set(name, numbers.size);
  }
  return (name) => {
    const number = numbers.get(name);
    if (number === undefined) throw new TraceError(traceName, `there is no ${what} named "${name}"`);
    return number;
  };
}

/** Builds a trace by hand, and checks that its streams take each thread to its end. */
export function buildTrace(spec: TraceSpec): Trace {
  const { name = 'trace', channels: channelSpecs = {} } = spec;
  const bodies = Object.values(spec.functions);
  const threadNames = spec.threads.map((thread) => thread.name ?? thread.entry);
  const nodeNumber = numbering(name, 'node', bodies.flatMap(Object.keys));
  const threadNumber = numbering(name, 'thread', threadNames);
  const channelNumber = numbering(name, 'channel', Object.keys(channelSpecs));

  const edges: PtgEdge[] = [];
  const nodes = bodies.flatMap((body, owner) =>
    Object.values(body).map((node): PtgNode => {
      const out = edgesOf(node).map(
        ({ to, cycles = 0, ops = [], address = 0 }) =>
          edges.push({ to: nodeNumber(to), function: owner, address, ops: packOps(ops), cycles }) - 1,
      );
      if (node.kind !== 'sync') return { kind: KINDS[node.kind], edges: out };
      const operand = 'channel' in node ? channelNumber(node.channel) : 'address' in node ? node.address : 0;
      return {
        kind: NodeKind.Sync,
        edges: out,
        action: ACTIONS[node.op],
        bytes: 'bytes' in node ? node.bytes : 0,
        operand,
      };
    }),
  );

  const stored: { thread: number; stream: Stream; chunk: Chunk }[] = [];
  const threads = spec.threads.map(({ entry, bits = '', targets = [] }, index) => {
    if (!/^[01]*$/.test(bits)) throw new TraceError(name, `the bits of ${threadNames[index]} are not all 0 or 1`);
    const writer = new StreamWriter(index, (thread, stream, chunk) => stored.push({ thread, stream, chunk }));
    writer.bits(new DataView(Uint8Array.from(bits, Number).buffer));
    for (const target of targets) writer.target(nodeNumber(target));
    return { name: threadNames[index], entry: nodeNumber(entry), instructions: 0, ...writer.finish() };
  });
  const channels = Object.entries(channelSpecs).map(
    ([name, { from, to }]) =>
      ({ name, from: threadNumber(from), to: threadNumber(to), bytes: 0, messages: 0 }) satisfies ProgramChannel,
  );

  const cpu = { name: 'ppc405', definition: '' };
  const program: Program = { name, cpu, functions: Object.keys(spec.functions), nodes, edges, threads, channels };
  validateDescription(program, name);
  validateGraph(program, program, name);
  const trace: Trace = {
    name,
    program,
    chunks: (thread, stream) =>
      stored
        .filter((entry) => entry.thread === thread && entry.stream === stream)
        .map((entry) => entry.chunk)
        .values(),
  };
  threads.forEach((thread, index) => {
    const walker = new PlainWalker(trace, index);
    walker.walk({
      action(action, bytes, channel) {
        if (action !== Action.Send) return;
        channels[channel].bytes += bytes;
        channels[channel].messages++;
      },
    });
    thread.instructions = walker.instructions;
  });
  return trace;
}
