import { Random } from '@tracebus/kernel';
import { expect, test } from 'vitest';
import { choiceSampler, gapSampler } from '../src/traffic/distributions.ts';

const COUNT = 1 << 19;

function draws(sampler) {
  const random = new Random(1, 0);
  const values = new Float64Array(COUNT);
  for (let at = 0; at < COUNT; at += 512) sampler(random, values.subarray(at), 512);
  return values;
}

/** Within four standard deviations. */
function expectShare(values, holds, probability) {
  const share = values.filter(holds).length / COUNT;
  expect(Math.abs(share - probability)).toBeLessThanOrEqual(4 * Math.sqrt((probability * (1 - probability)) / COUNT));
}

test('choices come with their probabilities', () => {
  const choices = [
    [1, 0.5],
    [2, 0],
    [4, 0.3],
    [8, 0.199],
    [16, 0.001],
  ];
  const values = draws(choiceSampler(choices));
  for (const [value, probability] of choices) expectShare(values, (drawn) => drawn === value, probability);
});

test.each([
  [1, 0],
  [0.5, 0.5],
  [4, 0],
  [40, 0.2],
  [300, 0.1],
  [1e7, 0],
])('gaps of mean %d and zero %d are geometric', (mean, zero) => {
  const values = draws(gapSampler({ mean, zero }));
  const goesOn = 1 - (1 - zero) / mean;
  for (const cycles of [1, 2, 10, 254, 255, 256, 257, Math.ceil(mean), Math.ceil(3 * mean)]) {
    expectShare(values, (gap) => gap >= cycles, (1 - zero) * goesOn ** (cycles - 1));
  }
});
