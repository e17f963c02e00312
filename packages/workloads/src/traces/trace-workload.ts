import { BY_ADDRESS, type ChannelPlan, Step, type StepBatch, type StepSource } from '@tracebus/kernel';
import {
  Action,
  type CacheGeometry,
  type Cpu,
  type FunctionProfile,
  profileTrace,
  Reduction,
  replayInstructions,
  type SyncSource,
  type Trace,
} from '@tracebus/trace';
import type { ThreadContext, Workload, WorkloadThread } from '../workload.ts';
import { fromRecordedCpu } from './cpu-file.ts';

const STEP_OF_ACTION = new Uint8Array(Action.Escape);
for (const [step, actions] of [
  [Step.Compute, [Action.None]],
  [Step.Read, [Action.Fetch, Action.Fill, Action.Read]],
  [Step.Write, [Action.WriteBack, Action.Write]],
  [Step.Send, [Action.Send]],
  [Step.Receive, [Action.Receive]],
  [Step.EndActivation, [Action.EndActivation]],
] as const) {
  for (const action of actions) STEP_OF_ACTION[action] = step;
}

export interface TraceInspection {
  readonly kind: 'trace';
  readonly name: string;
  /** The CPU that `cycles` are counted on, with a bus that takes no time. */
  readonly cpu: string;
  readonly instructions: number;
  readonly branchBits: number;
  readonly indirectTargets: number;
  readonly cycles: number;
  readonly accesses: Readonly<Record<'fetches' | 'fills' | 'writeBacks' | 'reads' | 'writes', number>>;
  readonly graph: { readonly nodes: number; readonly edges: number };
  readonly threads: readonly { name: string; instructions: number; branchBits: number; cycles: number }[];
  readonly channels: readonly { name: string; from: string; to: string; bytes: number }[];
  readonly functions: readonly FunctionProfile[];
}

class TraceSource implements StepSource {
  constructor(private readonly points: SyncSource) {}

  fill(batch: StepBatch): void {
    const points = this.points.next();
    if (points === undefined) return;
    const { length, action, operand } = points;
    const { kind, target } = batch;
    batch.length = length;
    batch.cycles.set(points.cycles);
    batch.bytes.set(points.bytes);
    batch.address.set(operand);
    for (let index = 0; index < length; index++) {
      kind[index] = STEP_OF_ACTION[action[index]];
      target[index] = kind[index] > Step.Compute ? operand[index] : BY_ADDRESS;
    }
  }

  progress(): number {
    return this.points.progress();
  }
}

function sameCache(recorded: CacheGeometry | undefined, wanted: CacheGeometry): boolean {
  return (
    recorded === undefined ||
    Object.entries(wanted).every(([key, value]) => recorded[key as keyof CacheGeometry] === value)
  );
}

export interface TraceWorkloadOptions {
  /** Promises that it will run only once, so that nothing is kept for a next run and memory stays constant. */
  readonly once?: boolean;
}

/** Replays a trace. It is reduced once for each CPU, however many buses are tried. */
export class TraceWorkload implements Workload {
  readonly name: string;
  readonly threads: readonly WorkloadThread[];
  readonly channels: readonly ChannelPlan[];
  private readonly recordedCpu: Cpu;
  private readonly reductions = new WeakMap<Cpu, Reduction>();

  constructor(
    readonly trace: Trace,
    private readonly options: TraceWorkloadOptions = {},
  ) {
    const { program } = trace;
    this.name = trace.name;
    this.recordedCpu = fromRecordedCpu(program.cpu, trace.name);
    this.threads = program.threads.map(({ name }, thread) => ({ name, open: (context) => this.open(thread, context) }));
    this.channels = program.channels.map(({ name, from, to }) => ({ name, from, to, buffers: Infinity }));
  }

  inspect(cpu = this.recordedCpu, onProgress?: (share: number) => void): TraceInspection {
    const { name, threads, channels, nodes, edges } = this.trace.program;
    const { functions, threadCycles, actions } = profileTrace(this.trace, cpu, onProgress);
    const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);
    const [fetches, fills, writeBacks, reads, writes] = actions.slice(Action.Fetch);
    return {
      kind: 'trace',
      name,
      cpu: cpu.name,
      instructions: sum(threads.map((thread) => thread.instructions)),
      branchBits: sum(threads.map((thread) => thread.branchBits)),
      indirectTargets: sum(threads.map((thread) => thread.targets)),
      cycles: sum(threadCycles),
      accesses: { fetches, fills, writeBacks, reads, writes },
      graph: { nodes: nodes.length, edges: edges.length },
      threads: threads.map(({ name, instructions, branchBits }, index) => ({
        name,
        instructions,
        branchBits,
        cycles: threadCycles[index],
      })),
      channels: channels.map(({ name, from, to, bytes }) => ({
        name,
        from: threads[from].name,
        to: threads[to].name,
        bytes,
      })),
      functions,
    };
  }

  /** Calls `visit` with the address of every instruction that a thread ran, in order. */
  replayInstructions(visit: (address: number) => void, thread = 0): void {
    replayInstructions(this.trace, thread, visit);
  }

  private open(thread: number, context: ThreadContext): StepSource {
    const { cpu = this.recordedCpu } = context;
    const recorded = this.trace.program.cpu;
    if (!sameCache(recorded.instructionCache, cpu.instructionCache) || !sameCache(recorded.dataCache, cpu.dataCache)) {
      context.warn(
        `${this.name} is timed for ${cpu.name}, but has the cache misses of ${recorded.name}; record it again for that CPU's own`,
      );
    }
    const reduction = this.reductions.get(cpu) ?? new Reduction(this.trace, cpu, this.options.once ? 0 : undefined);
    this.reductions.set(cpu, reduction);
    return new TraceSource(reduction.open(thread));
  }
}
