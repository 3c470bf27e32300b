import { BOOLEAN } from '@firesteel/columnar';
import { or } from '../../expression/build';
import type { Expression, InList } from '../../expression/nodes';
import { fingerprint } from '../../expression/traverse';
import { isHarmless } from '../conditions';

type Membership = Pick<InList, 'operand' | 'list'>;

/**
 * `x = 1 OR x = 2` becomes `x IN (1, 2)`, which is how IN is defined, and takes one look-up however
 * long the list is. Later tests move up to the first, so `x` must be harmless.
 */
export function equalitiesToLists(node: Expression): Expression {
  if (node.kind !== 'or') return node;
  const groups = new Map<string | number, Expression[]>();
  node.operands.forEach((operand, position) => {
    const test = asMembership(operand);
    const key = test && isHarmless(test.operand) ? fingerprint(test.operand) : position;
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(operand);
  });
  return groups.size === node.operands.length ? node : or([...groups.values()].map(mergeTests));
}

function mergeTests(tests: readonly Expression[]): Expression {
  if (tests.length === 1) return tests[0];
  const list = tests.flatMap((test) => asMembership(test)!.list);
  return { kind: 'in', type: BOOLEAN, operand: asMembership(tests[0])!.operand, list };
}

/** A test for one of some literals, if the node is one. */
export function asMembership(node: Expression): Membership | undefined {
  if (node.kind === 'in')
    return node.list.every(({ kind }) => kind === 'literal') ? node : undefined;
  if (node.kind !== 'compare' || node.operator !== '=') return undefined;
  return node.right.kind === 'literal' ? { operand: node.left, list: [node.right] } : undefined;
}
