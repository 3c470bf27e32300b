import { isDeterministic } from '../../expression/properties';
import { project } from '../../plan/build';
import type { Plan } from '../../plan/nodes';
import { outputOf } from '../../plan/output';
import { renumber } from '../../plan/renumber';
import { expressionsOf } from '../../plan/traverse';
import { rebuild } from '../../tree';
import { assignAll } from '../columns';
import { holdsSubquery, nodesOf, walkUp } from '../rule';

/**
 * Gives all the readers of a shared plan the same object as their input. Their inputs are equivalent
 * and read nothing from outside, so any one will do, and rules then rewrite it once for all.
 */
export function unifySharedPlans(root: Plan): Plan {
  const inputs = new Map<number, Plan>();
  return walkUp((node) => {
    if (node.kind !== 'shared') return node;
    if (!inputs.has(node.id)) inputs.set(node.id, node.input);
    return rebuild(node, { input: inputs.get(node.id)! });
  })(root);
}

/**
 * Puts a shared plan in the place of each reader, where filters and joins can reach into it, if
 * there is only one reader, or if it gives the same rows again for about the cost of reading them.
 */
export function inlineSharedPlans(root: Plan): Plan {
  const readers = new Map<number, number>();
  for (const node of nodesOf(root)) {
    if (node.kind === 'shared') readers.set(node.id, (readers.get(node.id) ?? 0) + 1);
  }
  if (readers.size === 0) return root;
  const inlined = walkUp((node, original) => {
    if (node.kind !== 'shared' || original.kind !== 'shared') return node;
    const isOnlyReader = readers.get(node.id) === 1;
    if (!isOnlyReader && !isCheapToRepeat(original.input)) return node;
    const copy = isOnlyReader ? node.input : renumber(node.input);
    return project(copy, assignAll(node.output, outputOf(copy)));
  })(root);
  return unifySharedPlans(inlined);
}

function isCheapToRepeat(plan: Plan): boolean {
  if (holdsSubquery(plan) || !expressionsOf(plan).every(isDeterministic)) return false;
  if (plan.kind === 'project' || plan.kind === 'filter') return isCheapToRepeat(plan.input);
  return plan.kind === 'scan' || plan.kind === 'values' || plan.kind === 'range';
}
