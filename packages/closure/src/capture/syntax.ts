import type * as Acorn from 'acorn';
import { classSyntaxOf, type ClassSyntax } from './class-syntax';
import { contains, Tree, type Node, type Span } from './tree';
import { freeIdentifiers, useOf, type Use } from './uses';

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
