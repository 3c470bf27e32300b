import type * as Acorn from 'acorn';
import type * as EslintScope from 'eslint-scope';
import { classSyntaxOf, type ClassSyntax } from './class-syntax';
import { contains, Tree, type Node, type Span } from './tree';

/** One mention of a variable that the function does not declare. */
export interface Use extends Span {
  /** The members that are read straight from it: `['a', 'b']` in `name.a.b`. */
  readonly path: readonly string[];
  /** Whether the last of those members is called, and so gets the one before as its `this`. */
  readonly isMethodCall: boolean;
  readonly assigns: 'variable' | 'member' | undefined;
  /** As in `{ name }`. */
  readonly isShorthand: boolean;
}

/** What the text of a function says. Offsets count from the start of that text. */
export interface Syntax {
  readonly form: 'expression' | 'method';
  readonly isStrict: boolean;
  /** The name of a `function` that has one. */
  readonly declaredName: string | undefined;
  /** The offset that V8 reports as the function's location. */
  readonly anchor: number;
  readonly variables: ReadonlyMap<string, readonly Use[]>;
  /** A `this`, `super`, `arguments` or `#name` that belongs to code around the function. */
  readonly borrowed: (Span & { readonly text: string }) | undefined;
  /** The first `this.member` where `this` is the function's own. */
  readonly ownThis: Span | undefined;
  readonly importMetas: readonly Span[];
  /** The keyword of each `import()`. */
  readonly importCalls: readonly Span[];
  /** Of a method such as `[name]() {}`. */
  readonly computedKey: Span | undefined;
  readonly classSyntax: ClassSyntax | undefined;
}

const MOST_CACHED = 2000;
const cache = new Map<string, Syntax | undefined>();

/** Returns nothing for text that is not a function on its own. */
export function syntaxOf(source: string): Syntax | undefined {
  if (!cache.has(source)) {
    if (cache.size >= MOST_CACHED) cache.clear();
    cache.set(source, parse(source));
  }
  return cache.get(source);
}

function parse(source: string): Syntax | undefined {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded on first use
  const acorn: typeof Acorn = require('acorn');
  for (const sourceType of ['module', 'script'] as const) {
    for (const form of ['expression', 'method'] as const) {
      // Both openings are as long as `Tree` expects.
      const text = form === 'method' ? `({${source}})` : ` (${source})`;
      let program: Acorn.Program;
      try {
        program = acorn.parse(text, {
          ecmaVersion: 'latest',
          sourceType,
          ranges: true,
          allowSuperOutsideMethod: true,
          checkPrivateFields: false,
        });
      } catch {
        continue;
      }
      // A method named `async` or `get` never parses as a function, so the first match is right.
      return analyze(source, new Tree(program), form);
    }
  }
  return undefined;
}

function analyze(source: string, tree: Tree, form: Syntax['form']): Syntax {
  const { expression } = tree.program.body[0] as Acorn.ExpressionStatement;
  const method =
    expression.type === 'ObjectExpression'
      ? (expression.properties[0] as Acorn.Property)
      : undefined;
  const root = method?.value ?? expression;
  const classSyntax = root.type === 'ClassExpression' ? classSyntaxOf(root, tree) : undefined;
  const computedKey = method?.computed ? tree.span(method.key) : undefined;
  const notRun = classSyntax?.notRun ?? (computedKey ? [computedKey] : []);
  const isRun = (node: Node): boolean => !notRun.some((span) => contains(span, tree.span(node)));
  const nodes = tree.nodes.filter(isRun);

  const variables = new Map<string, Use[]>();
  for (const identifier of freeIdentifiers(tree.program).filter(({ node }) => isRun(node))) {
    const uses = variables.get(identifier.node.name) ?? [];
    variables.set(identifier.node.name, uses);
    uses.push(useOf(identifier, tree));
  }
  const borrowed = variables.get('arguments')?.[0] ?? findBorrowed(nodes, root, tree);
  const ownThis = nodes.find(
    (node) =>
      node.type === 'MemberExpression' &&
      node.object.type === 'ThisExpression' &&
      tree.ownerOfThis(node) === root,
  );
  return {
    form,
    isStrict: tree.program.sourceType === 'module',
    declaredName: root.type === 'FunctionExpression' ? root.id?.name : undefined,
    anchor: classSyntax?.anchor ?? anchorOf(source, root, tree),
    variables,
    borrowed: borrowed && { ...borrowed, text: source.slice(borrowed.start, borrowed.end) },
    ownThis: ownThis && tree.span(ownThis),
    importMetas: nodes
      .filter((node) => node.type === 'MetaProperty' && node.meta.name === 'import')
      .map((node) => tree.span(node)),
    importCalls: nodes
      .filter((node) => node.type === 'ImportExpression')
      .map((node) => tree.span(node).start)
      .map((start) => ({ start, end: start + 'import'.length })),
    computedKey,
    classSyntax,
  };
}

interface FreeIdentifier {
  readonly node: Acorn.Identifier;
  readonly isWrite: boolean;
}

function freeIdentifiers(program: Acorn.Program): FreeIdentifier[] {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded on first use
  const { analyze }: typeof EslintScope = require('eslint-scope');
  const options = { ecmaVersion: 2022, sourceType: program.sourceType, ignoreEval: true } as const;
  const { through } = analyze(program as never, options).globalScope!;
  const free = through.map((reference) => ({
    node: reference.identifier as unknown as Acorn.Identifier,
    isWrite: reference.isWrite(),
  }));
  // A target with a default, as in `[a = 1] = list`, is listed twice.
  return [...new Map(free.map((identifier) => [identifier.node, identifier])).values()];
}

function useOf({ node, isWrite }: FreeIdentifier, tree: Tree): Use {
  const path: string[] = [];
  let end: Node = node;
  let parent = tree.parent(node);
  while (parent?.type === 'MemberExpression' && parent.object === end) {
    const key = staticKey(parent);
    if (key === undefined) break;
    path.push(key);
    end = parent;
    parent = tree.parent(end);
  }
  const isTarget =
    parent?.type === 'UpdateExpression' ||
    (parent?.type === 'AssignmentExpression' && parent.left === end);
  const holder =
    parent?.type === 'AssignmentPattern' && parent.left === node ? tree.parent(parent) : parent;
  return {
    ...tree.span(node),
    path,
    isMethodCall: parent?.type === 'CallExpression' && parent.callee === end,
    assigns: isWrite ? 'variable' : isTarget ? 'member' : undefined,
    isShorthand: holder?.type === 'Property' && holder.shorthand,
  };
}

function staticKey({ computed, property }: Acorn.MemberExpression): string | undefined {
  if (!computed) return property.type === 'Identifier' ? property.name : undefined;
  return property.type === 'Literal' && typeof property.value === 'string'
    ? property.value
    : undefined;
}

function findBorrowed(nodes: readonly Node[], root: Node, tree: Tree): Span | undefined {
  const privateNames = new Set(
    nodes.flatMap((node) =>
      (node.type === 'PropertyDefinition' || node.type === 'MethodDefinition') &&
      node.key.type === 'PrivateIdentifier'
        ? node.key.name
        : [],
    ),
  );
  const found = nodes.find((node) => {
    if (node.type === 'PrivateIdentifier') return !privateNames.has(node.name);
    if (node.type === 'ThisExpression') return tree.ownerOfThis(node) === undefined;
    return node.type === 'Super' && (tree.ownerOfThis(node) ?? root) === root;
  });
  return found && tree.span(found);
}

function anchorOf(source: string, root: Node, tree: Tree): number {
  if (root.type !== 'FunctionExpression') return 0;
  return source.indexOf('(', tree.span(root.id ?? root).start);
}
