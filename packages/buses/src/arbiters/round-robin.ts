import { defineArbiter } from '@tracebus/kernel';
import { nextAfter } from './per-master.ts';

export const roundRobin = defineArbiter({
  name: 'round-robin',
  description: 'The first waiting master after the previous winner wins, starting from master 0.',
  invariants: { workConservation: true, boundedWaiting: true },
  create() {
    const rotation = { first: 0, rotates: true };
    return {
      rotation,
      pick(waiting) {
        const winner = nextAfter(waiting, rotation.first - 1);
        rotation.first = winner + 1;
        return winner;
      },
    };
  },
});
