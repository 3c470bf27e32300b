import { and, conjuncts, or } from '../../expression/build';
import type { Expression } from '../../expression/nodes';
import { isDeterministic } from '../../expression/properties';
import { fingerprint } from '../../expression/traverse';
import { isHarmless } from '../conditions';

/**
 * `(a AND b) OR (a AND c)` becomes `a AND (b OR c)`, so that `a` can be a join's key or a scan's
 * filter. The law holds with nulls. `a` now runs first, so it must be harmless.
 */
export function factorDisjunctions(node: Expression): Expression {
  if (node.kind !== 'or') return node;
  const branches = node.operands.map(conjuncts);
  let common = branches[0].filter(isHarmless);
  for (const branch of branches) {
    if (common.length === 0) return node;
    const present = new Set(branch.map(fingerprint));
    common = common.filter((condition) => present.has(fingerprint(condition)));
  }
  if (common.length === 0 || !isDeterministic(node)) return node;
  const factored = new Set(common.map(fingerprint));
  const rest = branches.map((branch) => {
    return and(branch.filter((condition) => !factored.has(fingerprint(condition))));
  });
  return and([...common, or(rest)]);
}
