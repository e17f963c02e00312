import type { BusContext, Parameters } from '@tracebus/kernel';
import { laneParameters } from '../generic/lane.ts';
import { beatWaitCycles } from '../memories/memory.ts';

export const setupParameter = { setup: laneParameters.setup } satisfies Parameters;

/** The cycles for which `shared` would be held by a transfer to a memory, or to a target that never waits. */
export function holdCycles(context: BusContext, setupCycles: number): (target: number, beats: number) => number {
  const beatWaits = context.targets.map((target) => beatWaitCycles(target, context.widthBytes));
  const waits = context.targets.map(({ fixedWaitCycles = 0 }) => fixedWaitCycles);
  return (target, beats) => setupCycles + waits[target] + beats + (beats - 1) * beatWaits[target];
}
