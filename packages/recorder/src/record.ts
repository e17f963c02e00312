import { type ChunkSink, type Cpu, type Program, StreamWriter } from '@tracebus/trace';
import { type Elf, parseElf, symbolAt } from './elf.ts';
import { hex, ProgramFault, RecordError } from './errors.ts';
import { GraphBuilder } from './graph-builder.ts';
import { Descriptors, hostStreams, type StandardStreams } from './linux/descriptors.ts';
import { createLinux } from './linux/kernel.ts';
import { buildStack, loadSegments } from './linux/loader.ts';
import { Sandbox } from './linux/sandbox.ts';
import { type AddressRange, BusInterface } from './machine/bus-interface.ts';
import { ADDRESS_LIMIT, MAX_CODE_BYTES } from './machine/layout.ts';
import { DEVICE, Memory, PAGE_BYTES, READ, WRITE } from './machine/memory.ts';
import { powerpc } from './ppc/powerpc.ts';
import { CodeImage } from './translator/code-image.ts';
import { Engine, type FlowSink } from './translator/engine.ts';

export const DEFAULT_MAX_INSTRUCTIONS = 100_000_000_000;

export interface Executable {
  /** For messages. */
  readonly file: string;
  /** The name of the program and of its first thread. */
  readonly name: string;
  readonly bytes: Uint8Array;
  /** What the program finds in argv[0], and behind /proc/self/exe. */
  readonly argv0: string;
  readonly realPath: string;
}

export interface RunOptions {
  readonly cpu: Cpu;
  readonly args?: readonly string[];
  /** The program can reach files only under these. The current directory if left out. */
  readonly directories?: readonly string[];
  readonly uncached?: readonly AddressRange[];
  readonly maxInstructions?: number;
  readonly streams?: StandardStreams;
  onProgress?(instructions: number): void;
}

export interface Recording {
  readonly program: Omit<Program, 'cpu'>;
  readonly exitStatus: number;
  /** Paths that the program was not allowed to reach. */
  readonly refusedPaths: readonly string[];
}

/** An uncached range outside the executable stands for device registers, which read back what was written. */
function mapDevices(memory: Memory, elf: Elf, ranges: readonly AddressRange[]): void {
  for (const { start, end } of ranges) {
    if (elf.segments.some(({ address, memoryBytes }) => start < address + memoryBytes && end > address)) continue;
    for (let page = start - (start % PAGE_BYTES); page < Math.min(end, ADDRESS_LIMIT); page += PAGE_BYTES) {
      if (memory.protection(page) === 0) memory.setPages(page, PAGE_BYTES, DEVICE | READ | WRITE);
    }
  }
}

function flowInto(writer: StreamWriter, graph: GraphBuilder): FlowSink {
  let [lastAddress, lastNode] = [-1, 0];
  return {
    bits: (flags) => writer.bits(flags),
    target(address) {
      if (address !== lastAddress) lastNode = graph.landing(address);
      lastAddress = address;
      writer.target(lastNode);
    },
    escape: (instruction, calls, address) => writer.escape(instruction, calls, graph.landing(address)),
  };
}

function describe(fault: ProgramFault, file: string, elf: Elf, address: number): RecordError {
  const symbol = symbolAt(elf.functions, address >>> 0);
  return new RecordError(
    `${file}: at ${hex(address)} in ${symbol?.name ?? 'a function without a symbol'}: ${fault.message}`,
  );
}

/** Runs an executable to its end. Its streams go to `sink` as it runs. */
export function recordExecutable(executable: Executable, options: RunOptions, sink: ChunkSink): Recording {
  const { file, name } = executable;
  const { cpu, args = [], uncached = [], maxInstructions = DEFAULT_MAX_INSTRUCTIONS } = options;
  const architecture = powerpc;
  const elf = parseElf(executable.bytes, file, {
    description: 'static 32-bit big-endian PowerPC Linux executables',
    accepts: (machine, bigEndian) => machine === architecture.elfMachine && bigEndian === architecture.bigEndian,
  });
  const memory = new Memory(architecture.bigEndian);
  const heapStart = loadSegments(memory, elf, file);
  buildStack(memory, elf, architecture, [executable.argv0, ...args]);
  mapDevices(memory, elf, uncached);
  const image = new CodeImage(elf, architecture, memory);
  if (!image.isCode(elf.entry)) throw new RecordError(`${file}: its entry point ${hex(elf.entry)} holds no code`);
  if (image.extent.end - image.extent.start > MAX_CODE_BYTES) {
    throw new RecordError(`${file}: its code spans more than ${MAX_CODE_BYTES >> 20} MiB`);
  }

  const writer = new StreamWriter(0, sink);
  const bus = new BusInterface(cpu, uncached, memory, writer);
  const graph = new GraphBuilder(image, (address) => bus.mayHaveRun(address));
  const sandbox = new Sandbox(options.directories ?? ['.']);
  const descriptors = new Descriptors(options.streams ?? hostStreams);
  const files = { sandbox, descriptors, executablePath: executable.realPath };
  const linux = createLinux(architecture, memory, files, heapStart, () => bus.dataCache.emptyFilter());
  const engine = new Engine(image, bus, flowInto(writer, graph), linux);

  let exitStatus: number;
  try {
    exitStatus = engine.run(maxInstructions, options.onProgress);
  } catch (error) {
    throw error instanceof ProgramFault ? describe(error, file, elf, engine.address) : error;
  } finally {
    descriptors.closeAll();
  }
  writer.escape(engine.instruction, 0, graph.end);
  const thread = { name, entry: graph.landing(elf.entry), instructions: engine.instruction + 1, ...writer.finish() };
  const program = { name, ...graph.finish(), threads: [thread], channels: [] };
  return { program, exitStatus, refusedPaths: [...sandbox.refused] };
}
