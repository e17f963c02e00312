import { defineBus } from '@tracebus/kernel';
import { LANE_INVARIANTS, Lane, laneParameters, laneSignals } from './lane.ts';
import { ParallelLanes } from './parallel-lanes.ts';

export const crossbar = defineBus({
  name: 'crossbar',
  description: 'As shared, with a path and an arbiter for each target: only transfers to the same target conflict.',
  parameters: laneParameters,
  invariants: LANE_INVARIANTS,
  create(context, values) {
    const signals = laneSignals(context);
    const lanes = context.targets.map((_, path) => new Lane(context, values, signals, path));
    return new ParallelLanes(lanes, (transaction) => transaction.target);
  },
});
