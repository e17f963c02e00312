import { buildBaseline, checkAgreement, detail, millions, race, runBaseline, verdict } from './harness.ts';
import { inChild } from './in-child.ts';
import { eightMasters, MASTERS, writeTraffic } from './traffic.ts';

const TRANSACTIONS = 2e6;

/** The baseline is the clocked OPB arbiter on the same traffic: a clocked model's cost hardly depends on its protocol. */
export function amba(): void {
  const file = eightMasters(TRANSACTIONS);
  const args = [writeTraffic(file, TRANSACTIONS), String(TRANSACTIONS / MASTERS)];
  const clocked = buildBaseline('opb-clocked.cpp');
  const bursts = eightMasters(TRANSACTIONS, { beats: 16, gap: { mean: 160 }, lock: 'hold' });
  const [systemC, ahb, axi, ccatb, cycle] = race(
    [
      () => runBaseline(clocked, ...args),
      () => inChild('bus', file, 'ahb'),
      () => inChild('bus', file, 'axi'),
      () => inChild('bus', bursts, 'ahb:level=ccatb'),
      () => inChild('bus', bursts, 'ahb:level=cycle'),
    ],
    2,
  );
  checkAgreement('the cycle level', ccatb, cycle);
  verdict('ahb: speed over clocked SystemC', systemC.seconds / ahb.seconds, { atLeast: 5 });
  verdict('axi: speed over clocked SystemC', systemC.seconds / axi.seconds, { atLeast: 5 });
  verdict('ahb: speed of ccatb over cycle, on 16-beat bursts', cycle.seconds / ccatb.seconds, { atLeast: 2.2 });
  const rates = Object.entries({ systemC, ahb, axi, ccatb, cycle });
  detail(
    `million transactions a second: ${rates.map(([name, { seconds }]) => `${name} ${millions(TRANSACTIONS, seconds)}`).join(', ')}`,
  );
}
