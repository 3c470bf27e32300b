import { dirname, isAbsolute } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Recipe, type Fill } from '../graph/recipe';
import { REVIVED_MARK } from '../graph/revive-function';
import { anchorFile } from '../graph/revive-module';
import { identify, isOriginal } from '../identities';
import { noteModule } from '../module-places';
import { Refusal } from '../refusal';
import { Cells } from './cells';
import { markUserExports } from './exports-index';
import { factoryCode, type Layout } from './factory-code';
import { computedKeyOf, isClassLike, memberFills } from './function-members';
import { isStandardGlobal } from './globals';
import type { Scope } from './inspector';
import type { Located } from './located';
import { isNamespace, type Namespaces } from './namespaces';
import { packageFolder } from './scripts';
import type { Span } from './tree';
import type { Use } from './uses';

/** A worker compiles a class once, so every later capture must lay its variables out the same way. */
const classLayouts = new WeakMap<object, Layout>();

/** Describes functions that travel as their text and the values of their outer variables. */
export class FunctionRecipes {
  private readonly cells = new Cells();

  constructor(
    private readonly namespaces: Namespaces,
    private readonly warnings: Set<string>,
  ) {}

  describe(located: Located): Recipe {
    const { fn, source, syntax, script, line, column } = located;
    refuseBorrowed(located);
    noteLoadedModules(located);
    const supplied = suppliedValues(located);
    const layout = classLayouts.get(fn) ?? this.layOut(located, [...supplied.keys()]);
    const isClass = isClassLike(located);
    if (isClass) classLayouts.set(fn, layout);

    const { code, prefixLength } = factoryCode(source, syntax, layout);
    const id = isClass ? classId(located) : undefined;
    const name = Reflect.get(fn, 'name');
    const inputs = [
      code,
      script.file,
      line,
      column - prefixLength,
      typeof name === 'string' ? name : '',
    ];
    return new Recipe(
      'function',
      [...inputs, id, isOriginal(fn) ? nextVersion() : 0, ...supplied.values()],
      [this.variablesFill(located, layout), ...memberFills(located)],
    );
  }

  private layOut(located: Located, supplied: Span[]): Layout {
    const { fn, syntax } = located;
    const isAssigned = (name: string): boolean =>
      syntax.variables.get(name)!.some(({ assigns }) => assigns === 'variable');
    const names = [...syntax.variables.keys()];
    const variables = names.filter((name) => scopeOf(located, name));
    // The text does not say whether the code around it was strict. These two show that it was not.
    const isSloppy =
      Object.hasOwn(fn, 'caller') ||
      names.some((name) => isAssigned(name) && !variables.includes(name));
    return {
      variables,
      cells: new Set(
        variables.filter((name) =>
          this.cells.isCell(located, scopeOf(located, name)!, name, isAssigned(name)),
        ),
      ),
      supplied,
      isStrict: syntax.isStrict && (located.script.isModule || !isSloppy),
    };
  }

  private variablesFill(located: Located, { variables, cells }: Layout): Fill {
    const { syntax, internals } = located;
    const values = variables.map((name) => {
      const scope = scopeOf(located, name)!;
      const value = loaderValue(located, name, scope.variables[name]);
      const uses = syntax.variables.get(name)!;
      // Jupyter's tslab keeps the variables of all cells in an `exports` that is no file's.
      if (name === 'exports') markUserExports(value);
      this.warnOfAssignment(located, name, value, uses);
      return cells.has(name)
        ? this.cells.cell(located, scope, name, value)
        : this.namespaces.narrow(value, uses);
    });
    const privateFields = syntax.classSyntax?.staticPrivateFields ?? [];
    return {
      filler: 'variables',
      parts: [...values, ...privateFields.map((name) => internals.privateFields.get(name))],
      step(index) {
        const name = variables[index];
        if (name === undefined) return { text: `.${privateFields[index - variables.length]}` };
        return { text: name, place: () => located.place(syntax.variables.get(name)![0].start) };
      },
    };
  }

  private warnOfAssignment(
    located: Located,
    name: string,
    value: unknown,
    uses: readonly Use[],
  ): void {
    if (packageFolder(located.script.file)) return;
    const use = uses.find(
      ({ assigns, path }) =>
        assigns === 'variable' ||
        assigns === 'total' ||
        (assigns === 'member' && path.length === 1 && isNamespace(value)),
    );
    if (!use) return;
    this.warnings.add(
      `A task assigns to the outer variable \`${[name, ...use.path].join('.')}\` at ${located.place(use.start)}. ` +
        'Each task changes its own copy, and the program never sees the change. To count or sum, use an accumulator: sc.accumulator(0).',
    );
  }
}

let lastVersion = 0;

/** Follows the clock, so that a class in a file from an earlier run counts as older. */
function nextVersion(): number {
  return (lastVersion = Math.max(lastVersion + 1, Date.now()));
}

/** The id of a class that a task defined would mean another class on another worker. */
function classId({ fn, source, script }: Located): string {
  return identify(
    fn,
    script.sourceMapUrl === REVIVED_MARK ? undefined : `${script.file}\n${source}`,
  );
}

/** The scope that holds a variable. A global that workers have too, or an undeclared name, has none. */
function scopeOf({ internals }: Located, name: string): Scope | undefined {
  return internals.scopes.find(
    ({ description, variables }) =>
      Object.hasOwn(variables, name) && !(description === 'Global' && isStandardGlobal(name)),
  );
}

/** Only a hint, which saves a worker on another machine from asking for the module later. */
function noteLoadedModules({ source, script }: Located): void {
  for (const [, name] of source.matchAll(/\b(?:import|require)\(\s*['"`]([^'"`$:]+)['"`]/g)) {
    noteModule(name, anchorFile(script.file));
  }
}

function refuseBorrowed(located: Located): void {
  const { borrowed } = located.syntax;
  if (!borrowed) return;
  throw new Refusal({
    what: `a function that uses the \`${borrowed.text}\` of the code around it`,
    place: located.place(borrowed.start),
    advice:
      borrowed.text === 'super'
        ? 'Make it a method of a class, and send an instance.'
        : 'Copy what it needs into a local variable first, such as `const { factor } = this`, and use that variable in the function.',
  });
}

/** Expressions in the text that a worker cannot evaluate, with what it gets in their place. */
function suppliedValues(located: Located): Map<Span, unknown> {
  const { fn, syntax, script } = located;
  const supplied = new Map<Span, unknown>();
  for (const span of syntax.importMetas) supplied.set(span, importMeta(script.file));
  for (const span of syntax.importCalls) supplied.set(span, new Recipe('import', [script.file]));
  if (syntax.computedKey) supplied.set(syntax.computedKey, 'method');
  const { parent, methods = [] } = syntax.classSyntax ?? {};
  if (parent) {
    const extendsNull = Object.getPrototypeOf(Reflect.get(fn, 'prototype')) === null;
    supplied.set(parent, extendsNull ? null : Object.getPrototypeOf(fn));
  }
  for (const method of methods) {
    if (method.computedKey) supplied.set(method.computedKey, computedKeyOf(located, method));
  }
  return supplied;
}

/** A worker makes its own `require`, and its own form of what Vite turns `import` into. */
function loaderValue({ script }: Located, name: string, value: unknown): unknown {
  if (name === '__vite_ssr_import_meta__') return importMeta(script.file);
  if (name === '__vite_ssr_dynamic_import__') return new Recipe('viteImport', [script.file]);
  const isRequire = typeof value === 'function' && value.name === 'require' && 'resolve' in value;
  return isRequire ? new Recipe('require', [script.file]) : value;
}

function importMeta(file: string): object {
  return isAbsolute(file)
    ? { url: pathToFileURL(file).href, filename: file, dirname: dirname(file) }
    : {};
}
