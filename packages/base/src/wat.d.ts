/** WebAssembly text, which the build assembles. */
declare module '*.wat' {
  const code: Uint8Array<ArrayBuffer>;
  export default code;
}

/** The part that we use. TypeScript declares it only along with the browser's globals. */
declare namespace WebAssembly {
  class Module {
    constructor(code: Uint8Array<ArrayBuffer>);
  }

  class Memory {
    constructor(pages: { initial: number });
    readonly buffer: ArrayBuffer;
    grow(pages: number): number;
  }

  class Instance {
    constructor(module: Module, imports?: Record<string, Record<string, unknown>>);
    readonly exports: Record<string, unknown>;
  }
}
