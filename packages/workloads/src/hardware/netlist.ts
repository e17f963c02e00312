/** The part of Yosys's JSON that is read here. A bit is a net's number, or a constant as text. */
export type Bit = number | string;

export interface Cell {
  readonly type: string;
  readonly parameters: Readonly<Record<string, string>>;
  readonly connections: Readonly<Record<string, readonly Bit[]>>;
}

export interface Module {
  readonly attributes?: Readonly<Record<string, string>>;
  readonly cells: Readonly<Record<string, Cell>>;
  readonly netnames: Readonly<Record<string, { readonly bits: readonly Bit[] }>>;
}

/** 0, 1, or unknown. */
type Level = number | undefined;

const not = (level: Level): Level => (level === undefined ? undefined : 1 - level);
const any = (levels: readonly Level[]): Level => (levels.includes(1) ? 1 : levels.includes(undefined) ? undefined : 0);
const all = (levels: readonly Level[]): Level => not(any(levels.map(not)));

/** Works out nets from those that are given, as far as control logic goes. The data path stays unknown. */
export class Evaluation {
  private readonly levels: Map<number, Level>;

  constructor(
    private readonly drivers: ReadonlyMap<Bit, readonly [Cell, number]>,
    given: ReadonlyMap<number, number>,
  ) {
    this.levels = new Map(given);
  }

  static driversOf({ cells }: Module): Map<Bit, [Cell, number]> {
    return new Map(
      Object.values(cells).flatMap((cell) =>
        (cell.connections.Y ?? []).map((bit, index): [Bit, [Cell, number]] => [bit, [cell, index]]),
      ),
    );
  }

  level(bit: Bit | undefined): Level {
    if (typeof bit !== 'number') return bit === '1' ? 1 : bit === '0' || bit === undefined ? 0 : undefined;
    if (!this.levels.has(bit)) {
      // A combinational loop is unknown too.
      this.levels.set(bit, undefined);
      const driver = this.drivers.get(bit);
      this.levels.set(bit, driver && this.output(...driver));
    }
    return this.levels.get(bit);
  }

  /** The outermost multiplexer select that keeps a bit from being known. */
  undecidedSelect(bit: Bit): number | undefined {
    const [cell, index] = this.drivers.get(bit) ?? [];
    if (index === undefined || !cell?.type.endsWith('mux') || this.level(bit) !== undefined) return undefined;
    const chosen = this.chosen(cell, index);
    return chosen === undefined
      ? (cell.connections.S.find((select) => this.level(select) === undefined) as number)
      : this.undecidedSelect(chosen);
  }

  private chosen({ connections: { A, B, S } }: Cell, index: number): Bit | undefined {
    const selects = S.map((select) => this.level(select));
    return selects.includes(1)
      ? B[selects.indexOf(1) * A.length + index]
      : selects.includes(undefined)
        ? undefined
        : A[index];
  }

  private output(cell: Cell, index: number): Level {
    const { A = [], B = [] } = cell.connections;
    if (cell.type.endsWith('mux')) {
      const chosen = this.chosen(cell, index);
      return chosen === undefined ? undefined : this.level(chosen);
    }
    if (cell.type === '$not') return not(this.level(A[index]));
    if (cell.type === '$and' || cell.type === '$or')
      return (cell.type === '$and' ? all : any)([this.level(A[index]), this.level(B[index])]);
    const [a, b] = [A, B].map((bits) => bits.map((bit) => this.level(bit)));
    if (cell.type === '$add') {
      const value = (levels: Level[]): number =>
        levels.reduceRight<number>((sum, level) => 2 * sum + (level ?? Number.NaN), 0);
      return Number.isNaN(value(a) + value(b)) ? undefined : Math.floor((value(a) + value(b)) / 2 ** index) % 2;
    }
    const differs = any(
      Array.from({ length: Math.max(a.length, b.length) }, (_, at) => {
        const [x, y] = [this.level(A[at]), this.level(B[at])];
        return x === undefined || y === undefined ? undefined : x ^ y;
      }),
    );
    const truths: Record<string, Level> = {
      $eq: not(differs),
      $ne: differs,
      $logic_not: not(any(a)),
      $logic_and: all([any(a), any(b)]),
      $logic_or: any([any(a), any(b)]),
      $reduce_or: any(a),
      $reduce_bool: any(a),
      $reduce_and: all(a),
    };
    return index > 0 && cell.type in truths ? 0 : truths[cell.type];
  }
}
