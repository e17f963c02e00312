import { InputError } from '@tracebus/kernel';
import { MAX_TASKS, type TaskGraph } from '../graph.ts';
import { linesOf } from './lines.ts';
import { plainGraph } from './plain-graph.ts';

/** Reads a graph of the Standard Task Graph set, leaving out its dummy entry and exit tasks. */
export function readStg(text: string, file: string): TaskGraph {
  const [header, ...lines] = [...linesOf(text, file)].filter(({ words }) => !words[0].startsWith('#'));
  if (header === undefined) throw new InputError(`${file}: the file is empty`);
  const announced = header.whole('the number of tasks', MAX_TASKS + 1);
  // Some files count their dummies and some do not.
  if (lines.length < announced || lines.length > announced + 2)
    header.fail(`this announces ${announced} tasks, but ${lines.length} follow`);
  const entries = lines.map((line) => {
    const [id, time, count] = [
      line.whole('a task number'),
      line.amount('a time'),
      line.whole('the number of predecessors', line.left),
    ];
    const predecessors = Array.from({ length: count }, () => line.whole('a predecessor'));
    line.end();
    return { id, time, predecessors, line };
  });
  const defined = new Set<number>();
  for (const { id, line } of entries)
    if (defined.size === defined.add(id).size) line.fail(`task ${id} is defined twice`);

  const last = entries[entries.length - 1];
  const isEntry = ({ id, predecessors }: typeof last): boolean => id === 0 && predecessors.length === 0;
  const isExit = (entry: typeof last): boolean =>
    entry === last && !entries.some(({ predecessors }) => predecessors.includes(last.id));
  const real = entries.filter((entry) => entry.time > 0 || !(isEntry(entry) || isExit(entry)));
  const numbers = new Map(real.map(({ id }, index) => [id, index]));
  const edges = entries.flatMap(({ id, predecessors, line }) =>
    predecessors.flatMap((predecessor) => {
      if (!defined.has(predecessor)) line.fail(`task ${id} follows task ${predecessor}, which is not defined`);
      const [from, to] = [numbers.get(predecessor), numbers.get(id)];
      return from === undefined || to === undefined ? [] : [{ from, to, bytes: [0], distance: 0 }];
    }),
  );
  return plainGraph(
    file,
    'stg',
    real.map(({ id, time }, home) => ({ name: `task${id}`, cycles: [time], home })),
    edges,
  );
}
