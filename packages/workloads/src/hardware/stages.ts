import { BATCH_STEPS, Step, StepBatch, type StepSource } from '@tracebus/kernel';

/** Kind, cycles, bytes, channel and count. */
type HeldStep = [Step, number, number, number, number];

/** What a block does with one activation's receives, sends and releases. */
export type Arrangement = (receives: HeldStep[], sends: HeldStep[], releases: HeldStep[]) => HeldStep[];

/** Takes all its inputs, computes, and sends. */
export const unpipelined =
  (latencyCycles: number): Arrangement =>
  (receives, sends, releases) => [...receives, [Step.Compute, latencyCycles, 0, 0, 0], ...sends, ...releases];

/** The two ends of a pipelined block. `inner` is the channel between them, which takes the block's latency. */
export const pipelineInput =
  (intervalCycles: number, inner: number): Arrangement =>
  (receives, _, releases) => [
    ...receives,
    [Step.Send, 0, 0, inner, 0],
    [Step.Compute, intervalCycles, 0, 0, 0],
    ...releases,
  ];
export const pipelineOutput =
  (inner: number): Arrangement =>
  (_, sends) => [[Step.Receive, 0, 0, inner, 0], ...sends, [Step.EndActivation, 0, 0, 0, 0]];

/** Rearranges a thread's messages, an activation at a time, and drops its own timing. */
export class DeclaredBlock implements StepSource {
  private readonly input = new StepBatch();
  private cursor = 0;
  private activations = 0;
  private ready: HeldStep[] = [];
  private taken = 0;

  constructor(
    private readonly thread: StepSource,
    private readonly arrange: Arrangement,
  ) {}

  fill(batch: StepBatch): void {
    while (batch.length < BATCH_STEPS && (this.taken < this.ready.length || this.readActivation()))
      batch.push(...this.ready[this.taken++]);
  }

  progress(): number {
    return this.thread.progress();
  }

  /** A thread that never ends an activation has one, which lasts to its own end. */
  private readActivation(): boolean {
    const { input } = this;
    const [receives, sends, releases]: HeldStep[][] = [[], [], []];
    for (let kind: Step = Step.Compute; kind !== Step.EndActivation; this.cursor++) {
      if (this.cursor >= input.length) {
        input.length = this.cursor = 0;
        this.thread.fill(input);
        if (input.length === 0 && this.activations > 0 && receives.length + sends.length === 0) return false;
        if (input.length === 0) break;
      }
      const at = this.cursor;
      kind = input.kind[at] as Step;
      if (kind > Step.Compute)
        (kind === Step.Receive ? receives : kind === Step.Send ? sends : releases).push([
          kind,
          0,
          input.bytes[at],
          input.target[at],
          input.address[at],
        ]);
    }
    this.activations++;
    this.ready = this.arrange(receives, sends, releases);
    this.taken = 0;
    return true;
  }
}
