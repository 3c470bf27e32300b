import { expressionsOf, expressionTree, planTree, type Plan } from '@firesteel/planner';
import { FileRelation } from '@firesteel/sources';

/** Whether any files that a plan reads have been added, removed or changed since it was analyzed. */
export async function readsChangedFiles(root: Plan): Promise<boolean> {
  const relations = new Set<FileRelation>();
  const plans = new Set([root]);
  for (const plan of plans) {
    if (plan.kind === 'scan' && plan.relation instanceof FileRelation) relations.add(plan.relation);
    for (const input of planTree.children(plan)) plans.add(input);
    for (const expression of expressionsOf(plan).flatMap(expressionTree.descendants)) {
      if (expression.kind === 'subquery') plans.add(expression.plan);
    }
  }
  return (await Promise.all(Array.from(relations, (files) => files.hasChanged()))).includes(true);
}
