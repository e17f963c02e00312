import { defineBus } from '@tracebus/kernel';
import { createCrossbar } from './crossbar.ts';
import { LANE_INVARIANTS, Lane, laneOutline, laneParameters } from './lane.ts';

/** What the simple standards have in common. It is listed only through its presets. */
export const handshake = defineBus({
  name: 'handshake',
  description: 'A path is held from the request to the last beat, and each beat is a handshake.',
  parameters: {
    ...laneParameters,
    topology: {
      type: 'choice',
      choices: ['shared', 'crossbar'],
      default: 'shared',
      description: 'One path, or one for each target.',
    },
    beatCycles: { type: 'integer', default: 1, minimum: 1, description: 'Cycles for each beat, before wait states.' },
  },
  invariants: LANE_INVARIANTS,
  outline: (values) => laneOutline(values, values.topology === 'shared' ? 1 : Infinity),
  create: (context, values) =>
    values.topology === 'shared' ? new Lane(context, values) : createCrossbar(context, values),
});
