/** Tells whether two expressions compute the same, as a select list and its GROUP BY must. */
import { sameType } from '@firesteel/columnar';
import type { Call, Expression, Junction } from '../../expression/nodes';
import { expressionTree, fingerprint, mapOperands } from '../../expression/traverse';
import { substitute } from '../../plan/references';
import type { Plan } from '../../plan/nodes';

const COMMUTATIVE = new Set(['+', '*', '&', '|', '^', 'greatest', 'least']);
const MIRRORED = { '>': '<', '>=': '<=' } as const;

const canonicalForms = new WeakMap<Expression, Expression>();
const subqueryMeanings = new WeakMap<Plan, string>();

/** Like `fingerprint`, but `a + b` is `b + a`, and lambdas and subqueries written alike are too. */
export function meaningOf(expression: Expression): string {
  return fingerprint(canonical(expression));
}

/** Says that subqueries for which this text is the same give the same rows. */
export function describeSubquery(plan: Plan, meaning: string): void {
  subqueryMeanings.set(plan, meaning);
}

function canonical(expression: Expression): Expression {
  let form = canonicalForms.get(expression);
  if (!form) {
    form = canonicalNode(mapOperands(expression, canonical));
    canonicalForms.set(expression, form);
  }
  return form;
}

function canonicalNode(node: Expression): Expression {
  switch (node.kind) {
    case 'call':
      return COMMUTATIVE.has(node.name) ? { ...node, args: sorted(flatOperands(node)) } : node;
    case 'and':
    case 'or':
      return { ...node, operands: sorted(flatOperands(node)) };
    case 'compare': {
      const { operator, left, right } = node;
      if (operator === '>' || operator === '>=') {
        return { ...node, operator: MIRRORED[operator], left: right, right: left };
      }
      if (operator === '<' || operator === '<=') return node;
      const [first, second] = sorted([left, right]);
      return { ...node, left: first, right: second };
    }
    case 'lambda': {
      // No real column has a negative id, and an inner lambda's are already taken.
      const inner = expressionTree.descendants(node.body).filter(({ kind }) => kind === 'lambda');
      const parameters = node.parameters.map((it, i) => ({ ...it, id: -8 * inner.length - i - 1 }));
      const renamed = new Map(node.parameters.map(({ id }, i) => [id, parameters[i]]));
      return { ...node, parameters, body: substitute(node.body, renamed) };
    }
    case 'subquery': {
      const meaning = subqueryMeanings.get(node.plan);
      if (meaning === undefined) return node;
      const name = `${node.form} ${JSON.stringify(meaning)}`;
      return { kind: 'call', type: node.type, name, args: node.operands };
    }
    default:
      return node;
  }
}

/** The operands of `(a + b) + c` are `a`, `b` and `c`. Decimals' types depend on the nesting. */
function flatOperands(node: Call | Junction): Expression[] {
  const operator = (it: Expression): string => (it.kind === 'call' ? it.name : it.kind);
  return expressionTree.children(node).flatMap((operand) => {
    const continues = operator(operand) === operator(node) && sameType(operand.type, node.type);
    return continues && node.type.kind !== 'decimal' ? expressionTree.children(operand) : operand;
  });
}

function sorted(operands: readonly Expression[]): Expression[] {
  return operands.toSorted((a, b) => (fingerprint(a) < fingerprint(b) ? -1 : 1));
}
