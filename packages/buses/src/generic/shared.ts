import { defineBus } from '@tracebus/kernel';
import { LANE_INVARIANTS, Lane, laneOutline, laneParameters } from './lane.ts';

export const shared = defineBus({
  name: 'shared',
  description: 'One transaction at a time, for setup + wait states + beats cycles.',
  parameters: laneParameters,
  invariants: LANE_INVARIANTS,
  outline: (values) => laneOutline(values),
  create: (context, values) => new Lane(context, values),
});
