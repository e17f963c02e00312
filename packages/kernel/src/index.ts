export { ClockCrossing } from './clock.ts';
export {
  type Arbiter,
  type ArbiterContext,
  type ArbiterFactory,
  NOBODY,
  type Rotation,
  type Waiting,
} from './contracts/arbiter.ts';
export type { BusContext, Interconnect, LookAhead, Outcome, Target, Transaction } from './contracts/interconnect.ts';
export {
  type ArbiterModel,
  type BusModel,
  defineArbiter,
  defineBus,
  type Model,
  type Parameter,
  type Parameters,
  type Values,
} from './contracts/model.ts';
export type { Observer, TransactionRecord } from './contracts/observer.ts';
export {
  BATCH_STEPS,
  BY_ADDRESS,
  DEFAULT_TARGET,
  Step,
  StepBatch,
  type StepSource,
  type Stimulus,
} from './contracts/workload.ts';
export { DeadlockError, InputError, SimulationError } from './errors.ts';
export { MinHeap } from './min-heap.ts';
export type { BusPlan, ChannelPlan, PePlan, Platform, TargetPlan, ThreadPlan } from './platform.ts';
export { Random } from './random.ts';
export type { BusResult, ComparedModel, Comparison, PeResult, RunResult } from './result.ts';
export { runPlatform } from './run.ts';
