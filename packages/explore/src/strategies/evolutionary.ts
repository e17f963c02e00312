import { compareScores, type Score } from '../goal.ts';
import type { Scored, Search } from '../search.ts';
import { range, shuffled } from '../space/combinatorics.ts';
import type { Design } from '../space/space.ts';
import { bestFirst, isSpent, mutated, screened, shortlisted, slideDown } from './heuristics.ts';

/** A small budget is spread over at least so many generations. */
const LEAST_GENERATIONS = 16;
const BRED_PER_SIMULATED = 5;
const MAX_IDLE_GENERATIONS = 30;

/** Members of one layer that are far from their neighbours come first. */
function byCrowding(layer: readonly Scored[]): Scored[] {
  const distances = new Map(layer.map((member) => [member, 0]));
  for (const objective of layer[0].score.objectives.keys()) {
    const amountOf = (member: Scored): number => member.score.objectives[objective];
    const sorted = layer.toSorted((a, b) => amountOf(a) - amountOf(b));
    const spread = amountOf(sorted[sorted.length - 1]) - amountOf(sorted[0]) || 1;
    for (const [place, member] of sorted.entries()) {
      const gap =
        place === 0 || place === sorted.length - 1
          ? layer.length
          : (amountOf(sorted[place + 1]) - amountOf(sorted[place - 1])) / spread;
      distances.set(member, (distances.get(member) ?? 0) + gap);
    }
  }
  return layer.toSorted((a, b) => (distances.get(b) ?? 0) - (distances.get(a) ?? 0));
}

/** The order of Deb's NSGA-II: by layers of domination, and by crowding within each. */
function ranked({ study: { goal } }: Search, all: readonly Scored[]): Scored[] {
  const beats = (a: Score, b: Score): boolean =>
    compareScores(a, b) < 0 && (a.violation < b.violation || goal.covers(a, b));
  const layers: Scored[][] = [];
  for (const member of bestFirst(all)) {
    const layer = layers.find((others) => !others.some(({ score }) => beats(score, member.score)));
    if (layer === undefined) layers.push([member]);
    else layer.push(member);
  }
  return layers.flatMap(byCrowding);
}

function breed(search: Search, population: readonly Scored[]): Design {
  const { random, study } = search;
  if (population.length === 0 || random.below(10) === 0) return study.space.sample(random);
  const parent = (): Design =>
    population[Math.min(random.below(population.length), random.below(population.length))].design;
  const [first, second] = [random.below(3) === 0 && search.best ? search.best.design : parent(), parent()];
  const genes = new Map([
    ...second.genes,
    ...[...first.genes].filter(([id]) => !second.genes.has(id) || random.below(4) > 0),
  ]);
  let child = mutated(search, study.space.sample(random, genes));
  while (random.below(3) === 0) child = mutated(search, child);
  return child;
}

/** Breeds many designs, and simulates those whose bounds or estimates leave the most hope. */
export async function evolutionary(search: Search): Promise<void> {
  const { study, limits, random } = search;
  const size = Math.max(2, Math.min(2 * limits.batch, Math.floor(limits.simulations / LEAST_GENERATIONS)));
  const starts = [study.space.design(new Map()), ...range(size - 1).map(() => study.space.sample(random))];
  let population = await search.simulateAll(
    starts.map((design, index) => (index < 3 ? slideDown(search, design) : design)),
  );
  for (let idle = 0; idle < MAX_IDLE_GENERATIONS && !isSpent(search); ) {
    const record = search.best?.score;
    const beatsRecord = (bound: Score): boolean => record === undefined || compareScores(bound, record) < 0;
    const bred = range(Math.max(40, BRED_PER_SIMULATED * size)).map(() => breed(search, population));
    const hopeful = screened(search, bred, (bound) => search.isPromising(bound) || beatsRecord(bound));
    // Half go to those that might become the best design, and the rest to the front.
    const order = (all: readonly Scored[]): Scored[] => [
      ...new Set([
        ...bestFirst(all)
          .filter(({ score }) => beatsRecord(score))
          .slice(0, size / 2),
        ...ranked(search, all).slice(0, size / 4),
        ...shuffled(all, random),
      ]),
    ];
    const born = await search.simulateAll((await shortlisted(search, hopeful, order)).slice(0, size));
    population = ranked(search, [...population, ...born]).slice(0, 2 * size);
    idle = born.length === 0 ? idle + 1 : 0;
  }
}
