import { defineBus } from '@tracebus/kernel';
import { Lane, laneParameters } from './lane.ts';

export const shared = defineBus({
  name: 'shared',
  description: 'One transaction at a time, for setup + wait states + beats cycles.',
  parameters: laneParameters,
  create: (context, values) => new Lane(context, values),
});
