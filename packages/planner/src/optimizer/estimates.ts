import type { Plan } from '../plan/nodes';
import { planTree } from '../plan/traverse';

export function estimateRows(plan: Plan): number {
  if (plan.kind === 'scan') return plan.relation.statistics.rows;
  return Math.max(1, ...planTree.children(plan).map(estimateRows));
}
