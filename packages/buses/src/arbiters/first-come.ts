import { defineArbiter } from '@tracebus/kernel';
import { lowest } from './per-master.ts';

export const firstCome = defineArbiter({
  name: 'first-come',
  description: 'The oldest request wins; a tie goes to the lowest master number.',
  invariants: { workConservation: true, boundedWaiting: true },
  create: () => ({
    pick: (waiting) => lowest(waiting, (master) => waiting.transaction(master).requestCycle),
  }),
});
