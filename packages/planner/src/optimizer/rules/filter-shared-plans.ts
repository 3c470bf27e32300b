import { and, conjuncts, or, TRUE } from '../../expression/build';
import type { Expression } from '../../expression/nodes';
import { filter } from '../../plan/build';
import type { Plan, Shared } from '../../plan/nodes';
import { outputOf } from '../../plan/output';
import { referencesOf, substitute } from '../../plan/references';
import { replacing } from '../columns';
import { impliedFor } from '../implications';
import { childrenOf, nodesOf, walkUp } from '../rule';

/** Drops from a shared plan the rows that every one of its readers would. Their own filters stay. */
export function filterSharedPlans(root: Plan): Plan {
  const wanted = new Map<number, Expression[]>();
  for (const parent of nodesOf(root)) {
    for (const reader of childrenOf(parent).filter((child) => child.kind === 'shared')) {
      if (!wanted.has(reader.id)) wanted.set(reader.id, []);
      wanted.get(reader.id)!.push(wantedBy(reader, parent));
    }
  }
  if (wanted.size === 0) return root;
  const inputs = new Map<number, Plan>();
  return walkUp((node) => {
    if (node.kind !== 'shared' || node === root) return node;
    if (!inputs.has(node.id)) inputs.set(node.id, filter(node.input, common(wanted.get(node.id)!)));
    return { ...node, input: inputs.get(node.id)! };
  })(root);
}

/** The condition on the rows that a reader keeps, over the columns of the shared plan. */
function wantedBy(reader: Shared, parent: Plan): Expression {
  if (parent.kind !== 'filter' || parent.input !== reader) return TRUE;
  return substitute(parent.condition, replacing(reader.output, outputOf(reader.input)));
}

/** A condition for each column, since those can go on down where one over several cannot. */
function common(conditions: readonly Expression[]): Expression[] {
  const ids = [...referencesOf(conditions[0]).keys()];
  const any = or(conditions);
  return conjuncts(and(ids.map((id) => impliedFor(new Set([id]), any))));
}
