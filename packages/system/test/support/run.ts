import { Document, Traffic } from '@tracebus/workloads';
import { simulate } from '../../src/index.ts';

export const traffic = (masters, seed = undefined) => new Traffic(Document.of({ masters, seed }, 'traffic'));

/** Runs traffic, and returns the result with each master's transactions and all of them in order of start. */
export function runLogged(masters, options = {}) {
  const all = [];
  const result = simulate({
    workloads: [traffic(masters)],
    ...options,
    observer: { transaction: (record) => all.push(record) },
  });
  const byMaster = masters.map((_, master) => all.filter((record) => record.master === master));
  return { ...result, byMaster, all: all.toSorted((a, b) => a.start - b.start) };
}

export const spans = (records) => records.map(({ request, start, end }) => [request, start, end]);
