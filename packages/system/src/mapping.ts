import { Names } from './names.ts';
import type { PeEntry, System } from './system-file.ts';

export interface Mapping {
  readonly pes: readonly (PeEntry & { readonly name: string })[];
  /** By thread. */
  readonly peOf: readonly number[];
}

/**
 * Decides the PEs and puts each thread on one: where the system lists it, else on the PE of its own name, else on the PE
 * that has the fewest threads so far. `count` overrides the system's number of PEs.
 */
export function mapThreads(system: System, threadNames: readonly string[], count: number | undefined): Mapping {
  const { document, file } = system;
  const listed = Array.isArray(file.pes) ? file.pes : [];
  const total = count ?? (Array.isArray(file.pes) ? file.pes.length : file.pes);
  if (total === undefined) return { pes: threadNames.map((name) => ({ name })), peOf: [...threadNames.keys()] };

  const pes = Array.from({ length: total }, (_, index) => ({
    ...listed[index],
    name: listed[index]?.name ?? `pe${index}`,
  }));
  const threads = new Names('thread', document);
  for (const name of threadNames) threads.add(name, []);
  const peOf = threadNames.map(() => -1);
  const load = pes.map(() => 0);
  const place = (thread: number, pe: number): void => {
    peOf[thread] = pe;
    load[pe]++;
  };
  pes.forEach(({ threads: names = [] }, pe) => {
    for (const [index, name] of names.entries()) {
      const path = ['pes', pe, 'threads', index];
      const thread = threads.numberOf(name, path);
      if (peOf[thread] >= 0) document.fail(path, `thread "${name}" is already on ${pes[peOf[thread]].name}`);
      place(thread, pe);
    }
  });
  pes.forEach(({ name }, pe) => {
    if (threads.has(name) && peOf[threads.numberOf(name, [])] < 0) place(threads.numberOf(name, []), pe);
  });
  for (const thread of peOf.keys()) if (peOf[thread] < 0) place(thread, load.indexOf(Math.min(...load)));
  return { pes, peOf };
}
