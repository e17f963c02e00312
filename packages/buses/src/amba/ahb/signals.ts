import type { Waveform } from '@tracebus/kernel';
import { declareSignals } from '../../generic/signals.ts';
import type { AhbMaster } from './master.ts';

/** As on HTRANS. */
export const Trans = { Idle: 0, Busy: 1, Nonseq: 2, Seq: 3 } as const;

const WIDTHS = {
  'HBUSREQ#': 1,
  'HLOCK#': 1,
  'HGRANT#': 1,
  HMASTER: 5,
  HMASTLOCK: 1,
  HTRANS: 2,
  HADDR: 64,
  HWRITE: 1,
  HSIZE: 4,
  HBURST: 3,
  HREADY: 1,
  HRESP: 2,
};
/** On HMASTER: the dummy master, which has the bus when nobody else does. */
const DUMMY_MASTER = 31;

/** The address phase and the response of one cycle. Masters are numbers, or `NOBODY`. */
export interface Phases {
  readonly grant: number;
  readonly owner: number;
  readonly addressing: AhbMaster | undefined;
  readonly trans: number;
  readonly beatsLeft: number;
  readonly ready: boolean;
  readonly response: number;
}

function burstCode({ sliceBeats, openEnded, stimulus }: AhbMaster): number {
  if (sliceBeats === 1 || openEnded) return +openEnded;
  return 2 * (Math.log2(sliceBeats) - 1) + +(stimulus.transfer !== 'line');
}

function addressOf(master: AhbMaster, beatsLeft: number): number {
  const { transaction, sliceStart, sliceEnd, beatBytes, stimulus } = master;
  const first = transaction.address + sliceStart;
  const address = transaction.address + sliceEnd - beatsLeft * beatBytes;
  const span = sliceEnd - sliceStart;
  return stimulus.transfer === 'line' && !master.openEnded ? first - (first % span) + (address % span) : address;
}

/** Call it before a cycle's closing edge, and what it returns after that edge, with the requests that the arbiter sees. */
export type AhbProbe = (cycle: number, phases: Phases) => (requests: number, locks: number) => void;

export function ahbProbe(waveform: Waveform, masters: number): AhbProbe {
  const probe = declareSignals(waveform, masters, WIDTHS);
  let control = { HADDR: 0, HWRITE: false, HSIZE: 0, HBURST: 0 };
  return (cycle, { grant, owner, addressing, trans, beatsLeft, ready, response }) => {
    if (addressing !== undefined) {
      control = {
        HADDR: addressOf(addressing, beatsLeft),
        HWRITE: addressing.transaction.write,
        HSIZE: Math.log2(addressing.beatBytes),
        HBURST: burstCode(addressing),
      };
    }
    const values = {
      ...control,
      'HGRANT#': grant < 0 ? 0 : 1 << grant,
      HMASTER: owner < 0 ? DUMMY_MASTER : owner,
      HMASTLOCK: addressing?.locked ?? false,
      HTRANS: trans,
      HREADY: ready,
      HRESP: response,
    };
    return (requests, locks) => probe(cycle, { ...values, 'HBUSREQ#': requests, 'HLOCK#': requests & locks });
  };
}
