import { locate, type SourcePosition } from '@firesteel/base';

/** The names that generated code can use beside its constants. */
const PARAMETERS = 'constants, tables';

/** How many compiled loops a thread keeps. A repeated query then starts on optimized code. */
const CACHED_PROGRAMS = 256;

type Factory = (constants: readonly unknown[], tables: readonly unknown[]) => unknown;
const factories = new Map<string, Factory>();

function compile(source: string): Factory {
  // The one place that turns text into code. No text of a user's ever gets into `source`.
  // eslint-disable-next-line no-new-func
  const factory = factories.get(source) ?? (new Function(PARAMETERS, source) as Factory);
  factories.delete(source);
  factories.set(source, factory);
  if (factories.size > CACHED_PROGRAMS) factories.delete(factories.keys().next().value!);
  return factory;
}

/**
 * Collects the source of one function over a batch, `run(batch, row)`.
 *
 * Every value that the code needs, from kernels to literals, is handed to it as a constant. Names
 * are made from hints that the engine chose, so the source holds nothing that a user wrote.
 */
export class Emitter {
  private readonly constants = new Map<string, unknown>();
  private readonly helpers = new Map<unknown, string>();
  private readonly counts = new Map<string, number>();
  private readonly prologue: string[] = [];
  private readonly body: string[] = [];
  private readonly positions: (SourcePosition | undefined)[] = [undefined];
  /** For each open block, what has been computed in it. */
  private readonly blocks: Map<string, unknown>[] = [new Map()];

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
      (name, i) => `const ${name} = constants[${i + 1}];`,
    );
    return [
      `'use strict';`,
      'const locateError = constants[0];',
      ...constants,
      'return function run(batch, row) {',
      ...this.prologue.map((line) => `  ${line}`),
      '  let site = 0;',
      '  try {',
      ...this.body.map((line) => `  ${line}`),
      '  } catch (error) {',
      '    throw locateError(error, site);',
      '  }',
      '};',
    ].join('\n');
  }

  instantiate<Run>(tables: readonly unknown[]): Run {
    const locateError = (error: unknown, site: number): unknown =>
      locate(error, this.positions[site]);
    return compile(this.source())([locateError, ...this.constants.values()], tables) as Run;
  }
}
