import { defineBus } from '@tracebus/kernel';
import { Lane, laneParameters } from './lane.ts';
import { ParallelLanes } from './parallel-lanes.ts';

export const crossbar = defineBus({
  name: 'crossbar',
  description: 'As shared, with a path and an arbiter for each target: only transfers to the same target conflict.',
  parameters: laneParameters,
  create: (context, values) =>
    new ParallelLanes(
      context.targets.map(() => new Lane(context, values)),
      (transaction) => transaction.target,
    ),
});
