import { defineBus, MinHeap, type Transaction } from '@tracebus/kernel';

export const ideal = defineBus({
  name: 'ideal',
  description: 'Transfers take no time: the bound on what any interconnect can give.',
  create(context) {
    const due = new MinHeap();
    const transactions: Transaction[] = new Array(context.masters.length);
    return {
      request(transaction) {
        transactions[transaction.master] = transaction;
        due.push(transaction.requestCycle, transaction.master);
      },
      nextCycle: () => due.firstKey(),
      advance: (cycle) => context.complete(transactions[due.pop()], cycle, cycle - 1, 'ok'),
      busyCycles: () => 0,
    };
  },
});
