import { OP_BYTES, OP_CLASSES, OP_READS, OP_WORDS, OP_WRITES } from '../op.ts';
import { Action, type Program, type PtgEdge } from '../program.ts';
import type { Cpu } from './timing.ts';

export interface EdgeTiming {
  readonly cycles: number;
  /** The cycle in which each op issues. */
  readonly issueCycles: readonly number[];
  /** Extra cycles if the branch at its end takes bit 0 or bit 1. */
  readonly branchCycles: readonly [number, number];
}

const REGISTERS = 256;

/** Raise this whenever the same CPU data would give other cycles, so that sums stored in traces are passed over. */
const TIMING_RULES_VERSION = 1;

/** Equal for two CPUs only if they time every edge alike. */
export function timingKey({ issueWidth, ops, branches, accesses }: Cpu): string {
  const opTimings = OP_CLASSES.map((opClass) => ops[opClass]).map(({ pipes, latency, repeat, stall }) => [
    pipes,
    latency,
    repeat,
    stall,
  ]);
  return JSON.stringify([TIMING_RULES_VERSION, issueWidth, opTimings, branches, accesses]);
}

/** Times each edge of a program on one CPU, when first asked. Every edge starts with an empty pipeline. */
export class Pipeline {
  /** Extra cycles inside the CPU for an event, by `Action`. A sync node has none. */
  readonly actionCycles = new Float64Array(Action.Escape + 1);
  private readonly timings: (EdgeTiming | undefined)[];
  private readonly readyCycle = new Float64Array(REGISTERS);
  private readonly writer = new Int32Array(REGISTERS);

  constructor(
    private readonly program: Program,
    private readonly cpu: Cpu,
  ) {
    const { fetch, fill, writeBack, read, write } = cpu.accesses;
    this.actionCycles.set([fetch, fill, writeBack, read, write], Action.Fetch);
    this.timings = new Array(program.edges.length).fill(undefined);
  }

  edge(index: number): EdgeTiming {
    this.timings[index] ??= this.time(this.program.edges[index]);
    return this.timings[index];
  }

  private time({ ops, cycles: fixedCycles }: PtgEdge): EdgeTiming {
    const { cpu, readyCycle, writer } = this;
    readyCycle.fill(0);
    writer.fill(-1);
    const pipeFreeCycle = new Map<string, number>();
    const freeCycleOf = (pipe: string): number => pipeFreeCycle.get(pipe) ?? 0;
    const issueCycles: number[] = [];
    let branchCycles: [number, number] = [0, 0];
    let cycle = 0;
    let issued = 0;
    let stallingPipe = '';
    let stallEnd = 0;
    let endCycle = 0;

    for (let at = 0, index = 0; at < ops.length; at += OP_BYTES, index++) {
      const opClass = OP_CLASSES[ops[at]];
      const { pipes, latency, repeat, stall } = cpu.ops[opClass];
      const moreWords = Math.max(0, ops[at + OP_WORDS] - 1);
      const pipe = pipes.reduce((best, next) => (freeCycleOf(next) < freeCycleOf(best) ? next : best));
      let start = Math.max(issued === cpu.issueWidth ? cycle + 1 : cycle, freeCycleOf(pipe));
      if (pipe !== stallingPipe) start = Math.max(start, stallEnd);
      let distance = Infinity;
      for (let read = at + OP_READS; read < at + OP_BYTES && ops[read] !== 0; read++) {
        start = Math.max(start, readyCycle[ops[read]]);
        if (writer[ops[read]] >= 0) distance = Math.min(distance, index - writer[ops[read]] - 1);
      }
      issued = start === cycle ? issued + 1 : 1;
      cycle = start;
      issueCycles.push(start);
      pipeFreeCycle.set(pipe, start + repeat + moreWords);

      const holdCycles = moreWords > 0 ? 1 + moreWords : stall;
      if (holdCycles > 0) {
        stallingPipe = pipe;
        stallEnd = start + holdCycles;
      }
      const [result, sideResult] = [ops[at + OP_WRITES], ops[at + OP_WRITES + 1]];
      readyCycle[result] = start + latency + moreWords;
      // A load's updated base comes from the address adder, not from the cache.
      readyCycle[sideResult] = start + (opClass === 'load' ? 1 : latency);
      writer[result] = writer[sideResult] = index;
      endCycle = Math.max(start + 1, stallEnd);

      const { taken, mispredicted, registerJump } = cpu.branches;
      const byDistance = (list: readonly number[]): number => list[Math.min(distance, list.length - 1)];
      branchCycles = [0, 0];
      if (opClass === 'branch') branchCycles = [0, Math.max(taken, byDistance(mispredicted))];
      else if (opClass === 'likelyBranch') branchCycles = [byDistance(mispredicted), taken];
      else if (opClass === 'jump' || opClass === 'registerJump') {
        endCycle += Math.max(taken, opClass === 'jump' ? 0 : byDistance(registerJump));
        stallingPipe = '';
        stallEnd = endCycle;
      }
    }
    return { cycles: endCycle + fixedCycles, issueCycles, branchCycles };
  }
}
