import { defineArbiter, NOBODY } from '@tracebus/kernel';
import { nextAfter } from './per-master.ts';

export const roundRobin = defineArbiter({
  name: 'round-robin',
  description: 'The first waiting master after the previous winner wins, starting from master 0.',
  create() {
    let previous = NOBODY;
    return {
      pick(waiting) {
        previous = nextAfter(waiting, previous);
        return previous;
      },
    };
  },
});
