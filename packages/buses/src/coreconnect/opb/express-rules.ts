import type { BusContext, LookAhead, Transaction } from '@tracebus/kernel';
import type { ExpressRules } from '../../express/express.ts';

/**
 * With combinational grants, fixed priority and no parking, whole-word bursts that release their lock for the last beat
 * make the OPB a shared bus that takes one cycle to decide.
 */
export function expressRules({ targets, widthBytes }: BusContext): ExpressRules {
  const holdTimes = targets.map(
    ({ fixedWaitCycles, burstWaitCycles = fixedWaitCycles, widthBytes: slaveBytes = widthBytes, byteEnables }) => {
      const plain =
        fixedWaitCycles !== undefined &&
        burstWaitCycles !== undefined &&
        slaveBytes >= widthBytes &&
        byteEnables !== false;
      return plain ? { overheadCycles: fixedWaitCycles - burstWaitCycles, beatCycles: 1 + burstWaitCycles } : undefined;
    },
  );
  const firstSpecial = (transaction: Transaction, { from, to, address, stimulus }: LookAhead): number => {
    if (stimulus !== undefined || (transaction.address & (widthBytes - 1)) !== 0) return from;
    let step = from;
    while (step < to && (address[step] & (widthBytes - 1)) === 0) step++;
    return step;
  };
  return { decisionCycles: 1, holdTimes, firstSpecial };
}
