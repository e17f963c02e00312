import { buildBaseline, checkAgreement, detail, millions, race, runBaseline, verdict } from './harness.ts';
import { inChild } from './in-child.ts';
import { eightMasters, MASTERS, writeTraffic } from './traffic.ts';

const TRANSACTIONS = 20e6;

export function sharedBus(): void {
  const file = eightMasters(TRANSACTIONS);
  const args = [writeTraffic(file, TRANSACTIONS), String(TRANSACTIONS / MASTERS)];
  const [loop, events] = ['shared-bus.c', 'shared-bus-events.cpp'].map(buildBaseline);
  const [ours, c, systemC] = race([
    () => inChild('bus', file, 'shared'),
    () => runBaseline(loop, ...args),
    () => runBaseline(events, ...args),
  ]);
  checkAgreement('the C loop', ours, c);
  checkAgreement('SystemC', ours, systemC);
  verdict('shared: speed over event-driven SystemC', systemC.seconds / ours.seconds, { atLeast: 5 });
  const [a, b, d] = [ours, systemC, c].map(({ seconds }) => millions(TRANSACTIONS, seconds));
  detail(`million transactions a second: tracebus ${a}, SystemC ${b}, a bare C loop ${d}`);
}
