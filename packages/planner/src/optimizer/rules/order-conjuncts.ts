import { and, conjuncts } from '../../expression/build';
import type { Expression } from '../../expression/nodes';
import { expressionTree } from '../../expression/traverse';
import type { Plan } from '../../plan/nodes';
import { isHarmless, splitConjuncts } from '../conditions';
import { selectivityOf } from '../estimates/selectivity';

/** What a node costs, if a step on numbers costs 1. */
const CALL_COST = 5;
const STRING_COST = 3;

/**
 * Tests first what drops the most rows for the least work. Only harmless conjuncts move, and only
 * forwards, so the others see no new rows.
 */
export function orderConjuncts(plan: Plan): Plan {
  if (plan.kind !== 'filter' || plan.condition.kind !== 'and') return plan;
  const { moved, kept } = splitConjuncts(conjuncts(plan.condition), isHarmless);
  const ranked = moved.map((condition) => {
    const dropped = 1 - selectivityOf([condition], [plan.input]);
    return { condition, benefit: dropped / costOf(condition) };
  });
  ranked.sort((a, b) => b.benefit - a.benefit);
  return { ...plan, condition: and([...ranked.map(({ condition }) => condition), ...kept]) };
}

function costOf(node: Expression): number {
  if (node.kind === 'literal') return 0;
  const own =
    (node.kind === 'call' ? CALL_COST : 1) * (node.type.kind === 'string' ? STRING_COST : 1);
  return expressionTree.children(node).reduce((sum, operand) => sum + costOf(operand), own);
}
