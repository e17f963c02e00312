import { type Code, END, I32, unsigned } from './code.ts';

/** The type of the one function that every module exports: from an i32 to an i32. */
export const MAIN_TYPE = 0;

export interface Environment {
  readonly memory: WebAssembly.Memory;
  readonly table?: WebAssembly.Table;
  /** Called by their position. None returns a value. */
  readonly functions: readonly {
    readonly parameters: readonly number[];
    readonly call: (...values: number[]) => void;
  }[];
}

function flatten(code: Code, bytes: number[] = []): number[] {
  if (typeof code === 'number') bytes.push(code);
  else for (let index = 0; index < code.length; index++) flatten(code[index], bytes);
  return bytes;
}

const vector = (items: readonly Code[]): Code => [unsigned(items.length), items];
const text = (name: string): Code => vector([...name].map((letter) => letter.charCodeAt(0)));

function sized(content: Code): Code {
  const bytes = flatten(content);
  return [unsigned(bytes.length), bytes];
}

/** Compiles one function. `locals` are the types of its locals after the parameter. */
export function compileFunction(
  locals: readonly number[],
  body: Code,
  environment: Environment,
): (argument: number) => number {
  const { memory, table, functions } = environment;
  const imported = (name: string, description: Code): Code => [text('host'), text(name), description];
  const types = [
    [0x60, vector([I32]), vector([I32])],
    ...functions.map(({ parameters }) => [0x60, vector(parameters), 0]),
  ];
  const imports = [
    imported('memory', [0x02, 0, 0]),
    ...(table === undefined ? [] : [imported('table', [0x01, 0x70, 0, 0])]),
    ...functions.map((_, index) => imported(String(index), [0x00, index + 1])),
  ];
  const bytes = flatten([
    [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    [1, sized(vector(types))],
    [2, sized(vector(imports))],
    [3, sized(vector([MAIN_TYPE]))],
    [7, sized(vector([[text('main'), 0x00, functions.length]]))],
    [10, sized(vector([sized([vector(locals.map((type) => [1, type])), body, END])]))],
  ]);
  const host = { memory, table, ...functions.map(({ call }) => call) };
  const instance = new WebAssembly.Instance(new WebAssembly.Module(Uint8Array.from(bytes)), { host });
  return instance.exports.main as (argument: number) => number;
}
