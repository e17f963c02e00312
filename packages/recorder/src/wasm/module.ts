import { setFlagsFromString } from 'node:v8';
import { Assembly } from './assembly.ts';
import { type Code, END, I32, unsigned } from './code.ts';

/** The type of the one function that every module exports: from an i32 to an i32. */
export const MAIN_TYPE = 0;

export interface Environment {
  readonly memory: WebAssembly.Memory;
  readonly table?: WebAssembly.Table;
  /** Called by their position. */
  readonly functions: readonly {
    readonly parameters: readonly number[];
    /** Whether it returns an i32. */
    readonly returns?: boolean;
    readonly call: (...values: number[]) => void;
  }[];
}

const vector = (items: readonly Code[]): Code => [unsigned(items.length), items];
const text = (name: string): Code => vector([...name].map((letter) => letter.charCodeAt(0)));

const sized = (content: Code): Code => [unsigned(new Assembly(content).length), content];

let hintsEnabled = false;

/** Later versions of V8 heed the hints unasked. */
function enableBranchHints(): void {
  if (!hintsEnabled && Number.parseFloat(process.versions.v8) < 13)
    setFlagsFromString('--experimental-wasm-branch-hinting');
  hintsEnabled = true;
}

/** Compiles one function. `locals` are the types of its locals after the parameter. */
export function compileFunction(
  locals: readonly number[],
  body: Assembly,
  environment: Environment,
): (argument: number) => number {
  enableBranchHints();
  const { memory, table, functions } = environment;
  const imported = (name: string, description: Code): Code => [text('host'), text(name), description];
  const types = [
    [0x60, vector([I32]), vector([I32])],
    ...functions.map(({ parameters, returns }) => [0x60, vector(parameters), vector(returns ? [I32] : [])]),
  ];
  const imports = [
    imported('memory', [0x02, 0, 0]),
    ...(table === undefined ? [] : [imported('table', [0x01, 0x70, 0, 0])]),
    ...functions.map((_, index) => imported(String(index), [0x00, index + 1])),
  ];
  const declarations = new Assembly(vector(locals.map((type) => [1, type])));
  const hints = body.unlikely.map((offset) => [unsigned(declarations.length + offset), 1, 0]);
  const bodyBytes = declarations.length + body.length + 1;
  const codeHeader = new Assembly(1, unsigned(bodyBytes));
  const module = new Assembly(
    [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    [1, sized(vector(types))],
    [2, sized(vector(imports))],
    [3, sized(vector([MAIN_TYPE]))],
    [7, sized(vector([[text('main'), 0x00, functions.length]]))],
    [0, sized([text('metadata.code.branch_hint'), vector([[functions.length, vector(hints)]])])],
    [10, unsigned(codeHeader.length + bodyBytes)],
  );
  for (const part of [codeHeader, declarations, body, new Assembly(END)]) module.append(part);
  const host = { memory, table, ...functions.map(({ call }) => call) };
  const instance = new WebAssembly.Instance(new WebAssembly.Module(module.bytes), { host });
  return instance.exports.main as (argument: number) => number;
}
