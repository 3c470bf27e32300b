import type * as Acorn from 'acorn';
import type * as EslintScope from 'eslint-scope';
import type { Node, Span, Tree } from './tree';

/** One mention of a variable that the function does not declare. */
export interface Use extends Span {
  /** The members that are read straight from it: `['a', 'b']` in `name.a.b`. */
  readonly path: readonly string[];
  /** Whether the last of those members is called, and so gets the one before as its `this`. */
  readonly isMethodCall: boolean;
  /** A `total` is a member at any depth that is added to, as in `counts[word]++`. */
  readonly assigns: 'variable' | 'member' | 'total' | undefined;
  /** As in `{ name }`. */
  readonly isShorthand: boolean;
}

interface FreeIdentifier {
  readonly node: Acorn.Identifier;
  readonly isWrite: boolean;
}

export function freeIdentifiers(program: Acorn.Program): FreeIdentifier[] {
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

export function useOf({ node, isWrite }: FreeIdentifier, tree: Tree): Use {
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
  const holder =
    parent?.type === 'AssignmentPattern' && parent.left === node ? tree.parent(parent) : parent;
  return {
    ...tree.span(node),
    path,
    isMethodCall: parent?.type === 'CallExpression' && parent.callee === end,
    assigns: isWrite ? 'variable' : memberAssignment(end, tree),
    isShorthand: holder?.type === 'Property' && holder.shorthand,
  };
}

function memberAssignment(member: Node, tree: Tree): Use['assigns'] {
  const parent = tree.parent(member);
  if (parent?.type === 'UpdateExpression') return 'total';
  if (parent?.type === 'AssignmentExpression' && parent.left === member) {
    return parent.operator === '+=' || parent.operator === '-=' ? 'total' : 'member';
  }
  const isDeeper = parent?.type === 'MemberExpression' && parent.object === member;
  return isDeeper && memberAssignment(parent, tree) === 'total' ? 'total' : undefined;
}

function staticKey({ computed, property }: Acorn.MemberExpression): string | undefined {
  if (!computed) return property.type === 'Identifier' ? property.name : undefined;
  return property.type === 'Literal' && typeof property.value === 'string'
    ? property.value
    : undefined;
}
