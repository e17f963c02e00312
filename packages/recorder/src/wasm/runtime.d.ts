// The part of the WebAssembly API that the recorder uses. TypeScript declares it only together with the whole DOM.
declare namespace WebAssembly {
  class Module {
    constructor(bytes: Uint8Array);
  }
  class Instance {
    constructor(module: Module, imports: object);
    readonly exports: Record<string, unknown>;
  }
  class Memory {
    constructor(limits: { initial: number });
    readonly buffer: ArrayBuffer;
  }
  class Table {
    constructor(limits: { element: 'anyfunc'; initial: number });
    grow(entries: number): number;
    set(index: number, value: unknown): void;
  }
}
