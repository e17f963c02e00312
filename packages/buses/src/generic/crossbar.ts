import { type BusContext, defineBus, type Interconnect } from '@tracebus/kernel';
import { LANE_INVARIANTS, Lane, type LaneOptions, laneOutline, laneParameters, laneSignals } from './lane.ts';
import { ParallelLanes } from './parallel-lanes.ts';
import { slavePorts } from './slave-ports.ts';

export function createCrossbar(context: BusContext, options: LaneOptions): Interconnect {
  const signals = laneSignals(context);
  const ports = slavePorts(context);
  const lanes = Array.from({ length: ports.count }, (_, path) => new Lane(context, options, signals, path));
  return new ParallelLanes(lanes, ports.of);
}

export const crossbar = defineBus({
  name: 'crossbar',
  description: 'As shared, with a path and an arbiter for each target: only transfers to the same target conflict.',
  parameters: laneParameters,
  invariants: LANE_INVARIANTS,
  outline: (values) => laneOutline(values, Infinity),
  create: createCrossbar,
});
