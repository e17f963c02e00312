import { defineArbiter, NOBODY } from '@tracebus/kernel';
import { perMaster } from './per-master.ts';

export const lottery = defineArbiter({
  name: 'lottery',
  description: 'A waiting master is drawn at random, with a chance in proportion to its tickets.',
  parameters: {
    tickets: { type: 'integers', minimum: 1, maximum: 1e6, description: 'One count per master. 1 each if left out.' },
  },
  invariants: { workConservation: true },
  create(context, values) {
    const tickets = perMaster('tickets', values.tickets, context, 1);
    return {
      pick(waiting) {
        let total = 0;
        for (let master = waiting.next(0); master !== NOBODY; master = waiting.next(master + 1)) {
          total += tickets[master];
        }
        let winner = NOBODY;
        for (let drawn = context.random.below(total); drawn >= 0; drawn -= tickets[winner]) {
          winner = waiting.next(winner + 1);
        }
        return winner;
      },
    };
  },
});
