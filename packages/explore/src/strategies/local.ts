import { compareScores } from '../goal.ts';
import type { Scored, Search } from '../search.ts';
import type { Design } from '../space/space.ts';
import { bestFirst, isSpent, mutated, neighbours, screened, shortlisted, slideDown } from './heuristics.ts';

/** It ends after so many restarts in a row that find nothing worth simulating. */
const MAX_IDLE_ROUNDS = 25;

const stepBatch = (search: Search): number => Math.ceil(search.limits.batch / 4);

/** Takes the first neighbours that are better, trying them in order of their bounds or estimates. */
async function descend(search: Search, start: Design, simulations: number): Promise<void> {
  let [current] = await search.simulateAll([start]);
  while (current !== undefined && !isSpent(search, simulations)) {
    const { design, score } = current;
    const record = search.best?.score ?? score;
    const hopeful = screened(search, neighbours(search, design), (bound) => compareScores(bound, record) < 0);
    const queue = await shortlisted(search, hopeful, bestFirst);
    let better: Scored | undefined;
    while (better === undefined && queue.length > 0 && !isSpent(search, simulations)) {
      const tried = await search.simulateAll(queue.splice(0, stepBatch(search)));
      better = bestFirst(tried).find((next) => compareScores(next.score, score) < 0);
    }
    if (better === undefined) return;
    current = better;
  }
}

/** Tries the neighbours of one member of the front that has not had its turn. */
async function widen(search: Search, done: Set<Design>): Promise<void> {
  const waiting = search.front.filter(({ design }) => !done.has(design));
  if (waiting.length === 0) return;
  const { design } = waiting[search.random.below(waiting.length)];
  done.add(design);
  const hopeful = screened(search, neighbours(search, design), (bound) => search.isPromising(bound));
  await search.simulateAll((await shortlisted(search, hopeful, (all) => [...all])).slice(0, search.limits.batch));
}

/** Iterated local search. Restarts take turns between a shaken best design and a random one. */
export async function local(search: Search, simulations = search.limits.simulations): Promise<void> {
  const { space, goal } = search.study;
  const widened = new Set<Design>();
  for (let round = 0, idle = 0; idle < MAX_IDLE_ROUNDS && !isSpent(search, simulations); round++) {
    const before = search.simulated;
    const best = round % 2 === 1 ? search.best : undefined;
    const shaken = best && mutated(search, mutated(search, mutated(search, best.design)));
    const start = slideDown(search, shaken ?? (round === 0 ? space.design(new Map()) : space.sample(search.random)));
    const [hopeful] = screened(
      search,
      [start],
      (bound) => search.best === undefined || compareScores(bound, search.best.score) < 0,
    );
    if (hopeful !== undefined) await descend(search, start, simulations);
    // The best design gets the first half of the budget to itself, if it can use it.
    const widens =
      goal.pareto && (search.simulated === before || 2 * search.simulated > simulations || simulations === Infinity);
    for (let turn = 0; widens && turn < 4 && !isSpent(search, simulations); turn++) await widen(search, widened);
    idle = search.simulated === before ? idle + 1 : 0;
  }
}
