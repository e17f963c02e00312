import { defineBus } from '@tracebus/kernel';
import { LANE_INVARIANTS, Lane, laneOutline, laneParameters } from '../generic/lane.ts';

export const dcr = defineBus({
  name: 'dcr',
  description: 'The device control register bus: one register at a time, with no bursts and no overlap.',
  parameters: {
    arbiter: laneParameters.arbiter,
    accessCycles: {
      type: 'integer',
      default: 4,
      minimum: 4,
      description: 'Cycles for each register. A longer daisy chain needs more than the least, 4.',
    },
  },
  invariants: LANE_INVARIANTS,
  outline: ({ accessCycles }) => laneOutline({ setup: 0, beatCycles: accessCycles }),
  create: (context, { arbiter, accessCycles }) => new Lane(context, { arbiter, setup: 0, beatCycles: accessCycles }),
});
