import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MinHeap } from '../src/index.ts';

test('the heap pops what a sorted list would', () => {
  const push = fc.tuple(fc.nat(20), fc.nat(50));
  fc.assert(
    fc.property(fc.array(fc.option(push, { freq: 3 }), { maxLength: 200, size: 'max' }), (operations) => {
      const heap = new MinHeap();
      const list = [];
      for (const operation of operations) {
        if (operation !== null) {
          heap.push(...operation);
          list.push(operation);
          list.sort((a, b) => a[0] - b[0] || a[1] - b[1]);
        } else if (list.length > 0) {
          expect(heap.pop()).toBe(list.shift()[1]);
        }
        expect(heap.firstKey()).toBe(list[0]?.[0] ?? Infinity);
      }
    }),
  );
});
