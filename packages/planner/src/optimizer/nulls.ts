/** What becomes of an expression when an outer join has filled some columns with nulls. */
import type { Expression } from '../expression/nodes';
import { expressionTree } from '../expression/traverse';
import { propagatesNull } from './expressions/fold-constants';

/** Whether the condition cannot be true if all these columns are null. */
export function rejectsNulls(condition: Expression, ids: ReadonlySet<number>): boolean {
  if (condition.kind === 'and') return condition.operands.some((each) => rejectsNulls(each, ids));
  if (condition.kind === 'or') return condition.operands.every((each) => rejectsNulls(each, ids));
  const isNotNullTest = condition.kind === 'not' && condition.operand.kind === 'isNull';
  return becomesNull(isNotNullTest ? condition.operand.operand : condition, ids);
}

/** Whether the expression is null if all these columns are. */
export function becomesNull(node: Expression, ids: ReadonlySet<number>): boolean {
  if (node.kind === 'column') return ids.has(node.id);
  if (node.kind === 'in') return node.list.length > 0 && becomesNull(node.operand, ids);
  if (node.kind === 'coalesce') return node.operands.every((each) => becomesNull(each, ids));
  return (
    propagatesNull(node) && expressionTree.children(node).some((each) => becomesNull(each, ids))
  );
}
