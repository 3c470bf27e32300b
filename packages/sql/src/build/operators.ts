import { SparkError, type SourcePosition } from '@firesteel/base';
import type { CallNode, ExpressionNode } from '@firesteel/planner';

/** An operand with the text it spans, which for a parameter or parentheses is not its node's. */
export interface Operand {
  readonly node: ExpressionNode;
  readonly position: SourcePosition;
}

/** From the loosest to the tightest. All associate to the left. */
const PRECEDENCE = [
  ['=', '==', '<=>', '<>', '!=', '<', '<=', '>', '>=', '!<', '!>'],
  ['|'],
  ['^'],
  ['&'],
  ['<<', '>>', '>>>'],
  ['+', '-', '||'],
  ['*', '/', '%', 'DIV'],
];

const FUNCTION_NAMES = new Map([
  ['==', '='],
  ['!<', '>='],
  ['!>', '<='],
  ['||', 'concat'],
  ['DIV', 'div'],
]);

export function call(name: string, args: ExpressionNode[], position?: SourcePosition): CallNode {
  return { kind: 'call', name, args, position };
}

export function negatedIf(negated: boolean, node: ExpressionNode): ExpressionNode {
  return negated ? call('not', [node], node.position) : node;
}

function precedenceOf(operator: string): number {
  return PRECEDENCE.findIndex((level) => level.includes(operator));
}

function combine(operator: string, left: Operand, right: Operand): Operand {
  const position = { ...left.position, end: right.position.end };
  const negated = operator === '<>' || operator === '!=';
  const name = negated ? '=' : (FUNCTION_NAMES.get(operator) ?? operator);
  return { node: negatedIf(negated, call(name, [left.node, right.node], position)), position };
}

/** Builds the tree of `a + b * c ...` with a stack of its own, so that length costs no recursion. */
export function applyPrecedence(first: Operand, rest: [string, Operand][]): ExpressionNode {
  const waiting: { left: Operand; operator: string }[] = [];
  let current = first;
  const reduce = (least: number): void => {
    while (waiting.length > 0 && precedenceOf(waiting.at(-1)!.operator) >= least) {
      const { left, operator } = waiting.pop()!;
      current = combine(operator, left, current);
    }
  };
  for (const [operator, operand] of rest) {
    reduce(precedenceOf(operator));
    waiting.push({ left: current, operator });
    current = operand;
  }
  reduce(0);
  return current.node;
}

/** Joins terms in a balanced tree, so that a thousand ORs are ten levels deep. */
export function balanced(operator: 'and' | 'or', terms: Operand[]): Operand {
  if (terms.length === 1) return terms[0];
  const half = Math.ceil(terms.length / 2);
  const [left, right] = [terms.slice(0, half), terms.slice(half)];
  return combine(operator, balanced(operator, left), balanced(operator, right));
}

/** AND binds tighter than OR. */
export function applyLogic(first: Operand, rest: ['AND' | 'OR', Operand][]): ExpressionNode {
  const groups = [[first]];
  for (const [operator, operand] of rest) {
    if (operator === 'OR') groups.push([operand]);
    else groups.at(-1)!.push(operand);
  }
  const conjunctions = groups.map((terms) => balanced('and', terms));
  return balanced('or', conjunctions).node;
}

/** `x NOT LIKE ANY (a, b)` is `x NOT LIKE a OR x NOT LIKE b`. */
export function quantifiedLike(
  quantifier: string,
  tests: ExpressionNode[],
  position: SourcePosition,
): ExpressionNode {
  if (tests.length === 0) {
    const reason = `${quantifier} needs at least one pattern.`;
    throw new SparkError('INVALID_SQL_SYNTAX.EMPTY_QUANTIFIED_PATTERN', reason, { position });
  }
  const terms = tests.map((node) => ({ node, position }));
  return balanced(quantifier === 'ALL' ? 'and' : 'or', terms).node;
}

/** The items of `(a, b)` or `struct(a, b)` without their aliases, or else the value alone. */
export function itemsOfRow(node: ExpressionNode): ExpressionNode[] {
  const isRow = node.kind === 'call' && node.name.toLowerCase() === 'struct';
  return isRow ? node.args.map(withoutAlias) : [node];
}

export function withoutAlias(node: ExpressionNode): ExpressionNode {
  return node.kind === 'alias' ? node.operand : node;
}
