import type { BusContext, Transaction } from '@tracebus/kernel';

/** The places at which a switch can reach its targets side by side, numbered from 0. */
export interface SlavePorts {
  readonly count: number;
  of(transaction: Transaction): number;
}

/** One for each target, or for each of its banks. */
export function slavePorts({ targets }: BusContext): SlavePorts {
  let count = 0;
  const firstPorts = targets.map(({ ports }) => {
    count += ports?.count ?? 1;
    return count - (ports?.count ?? 1);
  });
  if (count === targets.length) return { count, of: (transaction) => transaction.target };
  return {
    count,
    of: (transaction) => firstPorts[transaction.target] + (targets[transaction.target].ports?.of(transaction) ?? 0),
  };
}
