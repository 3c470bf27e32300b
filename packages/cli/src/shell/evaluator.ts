import { builtinModules, createRequire } from 'node:module';
import { resolve } from 'node:path';
import * as vm from 'node:vm';
import type { Program } from 'acorn';
import { describePosition } from '@firesteel/base';
import { hookImport, hookRequire } from '../loader';
import { callInterruptibly } from './interruptible';
import { rewrite } from './rewrite';
import { parseInput, type ParseError } from './syntax';

/** What stacks call the shell's input. Its lines are counted from the shell's start. */
const FILE_NAME = '<shell>';

const SCRIPT_OPTIONS = {
  filename: FILE_NAME,
  displayErrors: false,
  // Node has this from 20.12 on.
  importModuleDynamically: vm.constants?.USE_MAIN_CONTEXT_DEFAULT_LOADER,
};

const NODE_GLOBALS = new Set(Object.getOwnPropertyNames(globalThis));

export interface Result {
  readonly value: unknown;
  /** Whether the input gave a promise, of which `value` is the outcome. */
  readonly wasPromised: boolean;
  /** A variable that the input has declared, and that holds a promise. */
  readonly unawaited: string | undefined;
}

/**
 * Runs a shell's inputs in the engine's own realm. Their variables are declared at the top level,
 * where functions that travel find them as they find any others.
 */
export class Evaluator {
  /** The names that inputs have declared. */
  readonly variables = new Set<string>();
  /** Variables such as `URL`, which at the top level would hide Node's global from the engine too. */
  private readonly shadows: Record<string, unknown> = Object.create(null);
  private linesRead = 0;
  private canImport = false;

  constructor(ready: Record<string, unknown>) {
    const require = createRequire(resolve(FILE_NAME));
    Object.assign(globalThis, ready, { require });
    offerNodeModules(require);
    process.setSourceMapsEnabled(true);
    hookRequire();
  }

  async evaluate(input: string): Promise<Result> {
    const firstLine = this.linesRead;
    this.linesRead += input.split('\n').length;
    const [source, program] = parseOrExplain(input, firstLine);
    const { body, opening, variables, functions } = rewrite(source, program);
    if (/\bimport\b/.test(source)) await this.allowImports();
    this.declare([...variables, ...functions]);
    // The second arrow is outside the body, so there the functions' names are the shell's variables.
    const code = [
      `(function ($shadows) { ${Object.keys(this.shadows).length > 0 ? 'with ($shadows)' : ''}`,
      `return [async ($publish) => { $publish(${functions}); ${opening}\n${body}\n},`,
      `(...$values) => { [${functions}] = $values; }]; })`,
    ].join(' ');
    const options = { ...SCRIPT_OPTIONS, lineOffset: firstLine - 1 };
    const [run, publish] = vm.runInThisContext(code, options)(this.shadows);

    const [given] = ((await callInterruptibly(() => run(publish))) as [unknown] | undefined) ?? [];
    const value = await given;
    if (value !== undefined) Reflect.set(globalThis, '_', value);
    const unawaited = variables.find((name) => this.valueOf(name) instanceof Promise);
    return { value, wasPromised: !Object.is(value, given), unawaited };
  }

  /** The value of a variable or a global, if there is one of this name. */
  valueOf(name: string): unknown {
    if (name in this.shadows) return this.shadows[name];
    return this.variables.has(name) ? vm.runInThisContext(name) : Reflect.get(globalThis, name);
  }

  /** A variable starts as the global that it hides, as `const spark = spark.newSession()` needs. */
  private declare(names: readonly string[]): void {
    for (const name of names) {
      if (this.variables.has(name)) continue;
      if (NODE_GLOBALS.has(name)) this.shadows[name] = Reflect.get(globalThis, name);
      else vm.runInThisContext(`let ${name} = globalThis.${name};`);
      this.variables.add(name);
    }
  }

  /** At the first `import()` in a script, Node warns that the means to it are experimental. */
  private async allowImports(): Promise<void> {
    if (this.canImport || !SCRIPT_OPTIONS.importModuleDynamically) return;
    this.canImport = true;
    hookImport();
    const { emitWarning } = process;
    process.emitWarning = () => {};
    try {
      await vm.runInThisContext(`import('node:path')`, SCRIPT_OPTIONS);
    } finally {
      process.emitWarning = emitWarning;
    }
  }
}

/** As in Node's REPL, `fs` and the others load when they are first named. */
function offerNodeModules(require: NodeJS.Require): void {
  for (const name of builtinModules) {
    if (!/^[a-z]\w*$/.test(name) || name === 'module' || name in globalThis) continue;
    const set = (value: unknown): void =>
      void Object.defineProperty(globalThis, name, { value, writable: true, enumerable: true });
    Object.defineProperty(globalThis, name, { get: () => require(name), set, configurable: true });
  }
}

/** `{ a: 1 }` is an object here, and not a block. */
function parseOrExplain(input: string, firstLine: number): [source: string, program: Program] {
  try {
    if (/^\s*\{[^]*\}\s*$/.test(input)) return [`(${input})`, parseInput(`(${input})`)];
  } catch {
    // It is a block after all.
  }
  try {
    return [input, parseInput(input)];
  } catch (error) {
    const { message, pos } = error as ParseError;
    const start = firstLine + pos;
    const place = describePosition({ text: '\n'.repeat(firstLine) + input, start, end: start });
    throw new SyntaxError(`${message.replace(/ \(\d+:\d+\)$/, '')}\n${place}`, { cause: error });
  }
}
