import { and } from '../../expression/build';
import type { Expression } from '../../expression/nodes';
import { fingerprint } from '../../expression/traverse';
import { isHarmless } from '../conditions';
import { asMembership } from './equalities-to-lists';

/**
 * `x IN (1, 2) AND x = 1` becomes `x = 1`: a list adds nothing to one that it contains, null or not,
 * and would count twice in estimates. The narrow test takes the wide one's place, as a guard.
 */
export function narrowLists(node: Expression): Expression {
  if (node.kind !== 'and') return node;
  const tests = node.operands.flatMap((condition) => {
    const test = asMembership(condition);
    return test && isHarmless(test.operand) ? { ...test, condition } : [];
  });
  if (tests.length < 2) return node;

  const narrowest = new Map<string, (typeof tests)[number]>();
  const replacements = new Map<Expression, Expression>();
  for (const test of tests.toSorted((a, b) => a.list.length - b.list.length)) {
    const narrow = narrowest.get(fingerprint(test.operand));
    if (!narrow) narrowest.set(fingerprint(test.operand), test);
    else if (isSubset(narrow.list, test.list)) replacements.set(test.condition, narrow.condition);
  }
  if (replacements.size === 0) return node;
  return and([...new Set(node.operands.map((each) => replacements.get(each) ?? each))]);
}

function isSubset(part: readonly Expression[], whole: readonly Expression[]): boolean {
  const present = new Set(whole.map(fingerprint));
  return part.every((item) => present.has(fingerprint(item)));
}
