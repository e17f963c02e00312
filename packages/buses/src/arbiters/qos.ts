import { defineArbiter, InputError, NOBODY } from '@tracebus/kernel';
import { nextAfter, perMaster } from './per-master.ts';

/**
 * A master earns its share of a beat in every cycle, and pays for each transaction granted under its guarantee.
 * Spare cycles are free, so using them never weakens a guarantee.
 */
export const qos = defineArbiter({
  name: 'qos',
  description: 'Masters that are behind their guaranteed bandwidth win, the furthest behind first; then round-robin.',
  parameters: {
    bandwidth: {
      type: 'numbers',
      minimum: 0,
      maximum: 1,
      description: 'Beats per cycle guaranteed to each master, at most 1 in all. Equal parts of 1 if left out.',
    },
    windowCycles: {
      type: 'integer',
      default: 256,
      minimum: 1,
      description: 'An idle master saves up at most this many cycles of its guarantee.',
    },
  },
  invariants: { workConservation: true },
  create(context, values) {
    const bandwidth = perMaster('bandwidth', values.bandwidth, context, 1 / context.masters.length);
    const total = bandwidth.reduce((sum, share) => sum + share, 0);
    if (total > 1 + 1e-9) throw new InputError(`bandwidth adds up to ${total}, but a bus carries 1 beat per cycle`);
    /** The cycle by which each master has earned what it was granted. */
    const paidUntil = Float64Array.from(bandwidth, (share) => (share === 0 ? Infinity : 0));
    let previousSpare = NOBODY;
    return {
      pick(waiting, cycle) {
        let winner = NOBODY;
        let earliest = Infinity;
        for (let master = waiting.next(0); master !== NOBODY; master = waiting.next(master + 1)) {
          const since = Math.max(paidUntil[master], waiting.transaction(master).requestCycle - values.windowCycles);
          if (since <= cycle && since < earliest) {
            winner = master;
            earliest = since;
          }
        }
        if (winner === NOBODY) {
          previousSpare = nextAfter(waiting, previousSpare);
          return previousSpare;
        }
        paidUntil[winner] = earliest + waiting.transaction(winner).beats / bandwidth[winner];
        return winner;
      },
    };
  },
});
