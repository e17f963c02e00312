import {
  BATCH_STEPS,
  BY_ADDRESS,
  DEFAULT_TARGET,
  Step,
  type StepBatch,
  type StepSource,
  type Stimulus,
} from '@tracebus/kernel';
import type { ThreadContext } from '../workload.ts';
import { type Choices, choiceSampler, type Gap, gapSampler, type Sampler } from './distributions.ts';
import type { ScriptEntry } from './schema.ts';

export interface RandomMaster {
  readonly name: string;
  readonly transactions: number;
  readonly gap: Gap;
  readonly beats: Choices<number>;
  readonly op: Choices<'read' | 'write'>;
  readonly target: Choices<string> | undefined;
  readonly address: number | undefined;
  readonly stimulus: Stimulus | undefined;
}

export interface ScriptedMaster {
  readonly name: string;
  readonly script: readonly ScriptEntry[];
}

const stepOf = (op: 'read' | 'write' | undefined): Step => (op === 'write' ? Step.Write : Step.Read);
const unnamedTarget = (address: number | undefined): number => (address === undefined ? DEFAULT_TARGET : BY_ADDRESS);

export class RandomSource implements StepSource {
  private made = 0;
  private readonly gaps: Sampler;
  private readonly bytes: Sampler;
  private readonly kinds: Sampler;
  private readonly targets: Sampler;

  constructor(
    private readonly master: RandomMaster,
    private readonly context: ThreadContext,
  ) {
    const { gap, beats, op, target, address } = master;
    this.gaps = gapSampler(gap);
    this.bytes = choiceSampler(beats.map(([count, share]) => [count * context.widthBytes, share]));
    this.kinds = choiceSampler(op.map(([name, share]) => [stepOf(name), share]));
    this.targets = choiceSampler(
      target?.map(([name, share]) => [context.target(name), share]) ?? [[unnamedTarget(address), 1]],
    );
  }

  fill(batch: StepBatch): void {
    const { master } = this;
    const { random } = this.context;
    const count = Math.min(BATCH_STEPS, master.transactions - this.made);
    if (this.made === 0) {
      batch.address.fill(master.address ?? 0);
      batch.stimulus = master.stimulus && new Array(BATCH_STEPS).fill(master.stimulus);
    }
    this.gaps(random, batch.cycles, count);
    this.bytes(random, batch.bytes, count);
    this.kinds(random, batch.kind, count);
    this.targets(random, batch.target, count);
    batch.length = count;
    this.made += count;
  }

  progress(): number {
    return this.made / Math.max(1, this.master.transactions);
  }
}

export class ScriptSource implements StepSource {
  private made = 0;

  constructor(
    private readonly script: readonly ScriptEntry[],
    private readonly context: ThreadContext,
  ) {}

  fill(batch: StepBatch): void {
    const { context } = this;
    const entries = this.script.slice(this.made, this.made + BATCH_STEPS);
    for (const { gap = 0, beats = 1, bytes = beats * context.widthBytes, address, op, target } of entries) {
      batch.push(
        stepOf(op),
        gap,
        bytes,
        target === undefined ? unnamedTarget(address) : context.target(target),
        address,
      );
    }
    batch.stimulus = entries;
    this.made += entries.length;
  }

  progress(): number {
    return this.made / Math.max(1, this.script.length);
  }
}
