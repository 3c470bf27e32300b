import { locate, type SourcePosition } from '@firesteel/base';
import type { Batch } from '@firesteel/columnar';
import { packed, programFor, strideOf, type Program } from './programs';

type RunRange<Result> = (batch: Batch, row: number, end: number) => Result;

/**
 * Collects the source of one function, which loops over a `batch` from some `row` to an `end`.
 *
 * Every value that the code needs, from kernels to literals, is handed to it as a constant. Names
 * are made from hints that the engine chose, so the source holds nothing that a user wrote.
 */
export class Emitter {
  private readonly constants = new Map<string, unknown>();
  /** The places of the constants that hold no state of a task's. */
  private readonly kernels: number[] = [];
  private readonly helpers = new Map<unknown, string>();
  private readonly counts = new Map<string, number>();
  private readonly prologue: string[] = [];
  private readonly epilogue: string[] = [];
  private readonly body: string[] = [];
  private readonly positions: (SourcePosition | undefined)[] = [undefined];
  /** For each open block, what has been computed in it. */
  private readonly blocks: Map<string, unknown>[] = [new Map()];

  /** The function computes one row and may wait, while other calls of it go on. */
  readonly isAsync: boolean;

  constructor({ isAsync = false } = {}) {
    this.isAsync = isAsync;
  }

  /** A new variable name. */
  name(hint: string): string {
    const stem = hint.replace(/[^A-Za-z_]/g, '') || 'value';
    const count = (this.counts.get(stem) ?? 0) + 1;
    this.counts.set(stem, count);
    return `${stem}${count}`;
  }

  /** Hands a value to the code, and returns its name there. */
  constant(hint: string, value: unknown): string {
    const name = this.name(hint);
    this.constants.set(name, value);
    return name;
  }

  /** As `constant`, for a function that any task of the same pipeline could use in its own's place. */
  kernel(hint: string, run: unknown): string {
    this.kernels.push(this.constants.size);
    return this.constant(hint, run);
  }

  /** The source of a call of one of the engine's own functions. */
  call(helper: (...args: never[]) => unknown, ...args: (string | number)[]): string {
    if (!this.helpers.has(helper)) this.helpers.set(helper, this.constant(helper.name, helper));
    return `${this.helpers.get(helper)}(${args.join(', ')})`;
  }

  /** Declares a variable that is computed once a batch, before the loop. */
  hoist(hint: string, source: string): string {
    const name = this.name(hint);
    this.prologue.push(`const ${name} = ${source};`);
    return name;
  }

  /** A variable that stands in for a numeric field while the loop runs, which is several times faster. */
  counter(hint: string, field: string): string {
    const name = this.name(hint);
    this.prologue.push(`let ${name} = ${field};`);
    this.epilogue.push(`${field} = ${name};`);
    return name;
  }

  /** Ends a loop's function. */
  returnRow(): void {
    for (const line of [...this.epilogue, 'return row;']) this.line(line);
  }

  define(hint: string, source: string): string {
    const name = this.name(hint);
    this.line(`const ${name} = ${source};`);
    return name;
  }

  variable(hint: string, initial: string): string {
    const name = this.name(hint);
    this.line(`let ${name} = ${initial};`);
    return name;
  }

  line(source: string): void {
    this.body.push('  '.repeat(Math.min(this.blocks.length, 20)) + source);
  }

  /** Starts a block, which stays open until the enclosing `block` ends. */
  open(header: string): void {
    this.line(`${header} {`);
    this.blocks.push(new Map());
  }

  block(header: string, emitBody: () => void): void {
    const depth = this.blocks.length;
    this.open(header);
    emitBody();
    while (this.blocks.length > depth) {
      this.blocks.pop();
      this.line('}');
    }
  }

  /** Emits a computation, unless its variables are still in scope from an earlier time. */
  once<T>(key: string, emit: () => T): T {
    const known = this.blocks.findLast((block) => block.has(key));
    if (known) return known.get(key) as T;
    const result = emit();
    this.blocks[this.blocks.length - 1].set(key, result);
    return result;
  }

  /** Says where in the query the next statement comes from, in case it throws. */
  markPosition(position: SourcePosition | undefined): void {
    this.line(`site = ${this.positions.push(position) - 1};`);
  }

  source(): string {
    const constants = [...this.constants.keys()].map(
      (name, i) => `const ${name} = constants[${i}];`,
    );
    const lines = [
      ...constants,
      ...this.prologue,
      'let site = 0;',
      'try {',
      ...this.body,
      '} catch (error) {',
      '  throw locate(error, site);',
      '}',
    ];
    const keyword = this.isAsync ? 'async function' : 'function';
    return `${keyword} run(constants, tables, locate, batch, row, end) {\n  ${lines.join('\n  ')}\n}`;
  }

  /** For a function that takes all the rows that it is given at once. */
  instantiateRange<Result>(pipeline: string, tables: readonly unknown[]): RunRange<Result> {
    return this.bind(programFor(this.source()), pipeline, tables);
  }

  /** For a loop. It runs until the batch ends or the loop stops early, and returns the next row. */
  instantiateLoop(
    pipeline: string,
    tables: readonly unknown[],
  ): (batch: Batch, row: number) => number {
    const program = programFor(this.source());
    const run = this.bind<number>(program, pipeline, tables);
    return ({ length, columns }, start) => {
      const batch = { length, columns: packed(columns) };
      for (let row = start; ;) {
        const end = Math.min(batch.length, row + strideOf(program));
        program.rows += end - row;
        row = run(batch, row, end);
        if (row < end || end === batch.length) return row;
      }
    };
  }

  private bind<Result>(
    program: Program,
    pipeline: string,
    tables: readonly unknown[],
  ): RunRange<Result> {
    const own = [...this.constants.values()];
    // V8 inlines the very closures that it has seen, and would compile the loop again for others.
    if (program.kernels?.pipeline !== pipeline) {
      program.kernels = { pipeline, constants: new Map(this.kernels.map((i) => [i, own[i]])) };
    }
    const constants = packed(own.map((value, i) => program.kernels!.constants.get(i) ?? value));
    const packedTables = packed(tables);
    const locateSite = (error: unknown, site: number): unknown =>
      locate(error, this.positions[site]);
    return (batch, row, end) =>
      program.loop(constants, packedTables, locateSite, batch, row, end) as Result;
  }
}
