import { BATCH_STEPS, type Random } from '@tracebus/kernel';
import { AliasTable } from './alias-table.ts';

/** Values with their probabilities. */
export type Choices<Value> = readonly (readonly [value: Value, probability: number])[];

/** A fixed gap, or one that is 0 with probability `zero` and otherwise geometric from 1, with `mean` over both. */
export type Gap = number | { readonly mean: number; readonly zero: number };

/** Fills the first `count` places of an array with draws. */
export type Sampler = (random: Random, into: Float64Array | Int32Array | Uint8Array, count: number) => void;

const drawn = new Int32Array(BATCH_STEPS);

export const meanOf = (choices: Choices<number>): number =>
  choices.reduce((sum, [value, probability]) => sum + value * probability, 0);

export function choiceSampler(choices: Choices<number>): Sampler {
  if (choices.length === 1) return (_, into, count) => void into.fill(choices[0][0], 0, count);
  const table = new AliasTable(choices.map(([, probability]) => probability));
  const values = Float64Array.from(choices, ([value]) => value);
  return (random, into, count) => {
    table.draw(random, drawn, count);
    for (let index = 0; index < count; index++) into[index] = values[drawn[index]];
  };
}

/** Gaps below this come from a table. The distribution has no memory, so longer ones start afresh from here. */
const TABULATED_GAPS = 255;

/** A table takes longer to make than a short run, and masters and runs mostly share theirs. */
const geometricSamplers = new Map<string, Sampler>();
const KEPT_SAMPLERS = 256;

export function gapSampler(gap: Gap): Sampler {
  if (typeof gap === 'number' || gap.mean === 0) return choiceSampler([[typeof gap === 'number' ? gap : 0, 1]]);
  const key = `${gap.mean} ${gap.zero}`;
  if (geometricSamplers.size >= KEPT_SAMPLERS) geometricSamplers.clear();
  if (!geometricSamplers.has(key)) geometricSamplers.set(key, geometricSampler(gap.mean, gap.zero));
  return geometricSamplers.get(key) as Sampler;
}

function geometricSampler(mean: number, zero: number): Sampler {
  const stop = Math.min(1, (1 - zero) / mean);
  const atLeast = (cycles: number): number => (1 - zero) * (1 - stop) ** (cycles - 1);
  const table = new AliasTable(
    Array.from({ length: TABULATED_GAPS + 1 }, (_, cycles) =>
      cycles === 0 ? zero : atLeast(cycles) * (cycles < TABULATED_GAPS ? stop : 1),
    ),
  );
  const perLog = 1 / Math.log1p(-stop);
  return (random, into, count) => {
    table.draw(random, drawn, count);
    for (let index = 0; index < count; index++) {
      const cycles = drawn[index];
      into[index] = cycles < TABULATED_GAPS ? cycles : cycles + Math.floor(Math.log(random.uniform()) * perLog);
    }
  };
}
