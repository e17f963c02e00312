import type { Random } from '@tracebus/kernel';

/** Draws from a discrete distribution with one random word and no branch (Walker's alias method). */
export class AliasTable {
  private readonly columnMask: number;
  private readonly columnBits: number;
  /** By column: the share of it that keeps its own index, scaled to the bits left over, and the index of the rest. */
  private readonly threshold: Int32Array;
  private readonly alias: Int32Array;

  /** `weights` need not add up to 1. */
  constructor(weights: readonly number[]) {
    this.columnBits = Math.max(2, Math.ceil(Math.log2(weights.length)));
    const columns = 1 << this.columnBits;
    const scale = 2 ** (32 - this.columnBits);
    const total = weights.reduce((sum, weight) => sum + weight, 0);
    const heights = Array.from({ length: columns }, (_, index) => ((weights[index] ?? 0) * columns) / total);
    this.columnMask = columns - 1;
    this.threshold = new Int32Array(columns).fill(scale);
    this.alias = Int32Array.from(heights.keys());
    const low = [...heights.keys()].filter((index) => heights[index] < 1);
    const high = [...heights.keys()].filter((index) => heights[index] >= 1);
    while (low.length > 0 && high.length > 0) {
      const [short, tall] = [low.pop() as number, high[high.length - 1]];
      this.threshold[short] = Math.round(heights[short] * scale);
      this.alias[short] = tall;
      heights[tall] -= 1 - heights[short];
      if (heights[tall] < 1) low.push(high.pop() as number);
    }
  }

  /** Fills the first `count` places with indices into the weights. */
  draw(random: Random, indices: Int32Array, count: number): void {
    const { columnMask, columnBits, threshold, alias } = this;
    random.fill(indices, count);
    for (let at = 0; at < count; at++) {
      const column = indices[at] & columnMask;
      const keeps = ((indices[at] >>> columnBits) - threshold[column]) >> 31;
      indices[at] = (column & keeps) | (alias[column] & ~keeps);
    }
  }
}
