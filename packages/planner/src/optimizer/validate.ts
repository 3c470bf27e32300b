import { internalError } from '@firesteel/base';
import { sameType } from '@firesteel/columnar';
import { sameShape } from '@firesteel/functions';
import type { Column } from '../expression/nodes';
import { explainPlan } from '../plan/explain';
import type { Plan } from '../plan/nodes';
import { idsOf, outputOf } from '../plan/output';
import { outerReferencesOf } from '../plan/references';
import { planTree } from '../plan/traverse';
import { assignmentsOf, isPassThrough } from './columns';
import { childrenOf } from './rule';

/** Throws unless `after` is a well-formed plan with the columns of `before`. */
export function validate(before: Plan, after: Plan, step: string): void {
  const fault = changedOutput(before, after) ?? faultInScope(after, new Set());
  if (fault) throw internalError(`After ${step}, ${fault}:\n${explainPlan(after)}\n`);
}

function changedOutput(before: Plan, after: Plan): string | undefined {
  const [expected, found] = [outputOf(before), outputOf(after)];
  const isSame = linesUp(expected, found) && expected.every((c, i) => c.name === found[i].name);
  return isSame ? undefined : "the query's columns have changed";
}

/** Checks a plan that reads nothing from outside. Several places may hold the same such plan. */
function faultInScope(root: Plan, checked: Set<Plan>): string | undefined {
  if (checked.has(root)) return undefined;
  checked.add(root);
  const [stray] = outerReferencesOf(root).values();
  if (stray) return `${describe(stray)} is out of scope`;

  const produced = new Set<number>();
  const pending = [root];
  for (const node of pending) {
    for (const column of producedBy(node)) {
      if (produced.has(column.id)) return `${describe(column)} is produced twice`;
      produced.add(column.id);
    }
    if (!inputsLineUp(node)) return `the inputs of a ${node.kind} do not fit its columns`;
    const inputs = node.kind === 'shared' ? [] : planTree.children(node);
    for (const input of inputs) pending.push(input);
    for (const child of childrenOf(node).slice(inputs.length)) {
      const fault = outerReferencesOf(child).size === 0 && faultInScope(child, checked);
      if (fault) return fault;
    }
  }
  return undefined;
}

function producedBy(plan: Plan): readonly Column[] {
  if ('output' in plan) return plan.output;
  const inherited = idsOf(planTree.children(plan).flatMap(outputOf));
  const redefined = assignmentsOf(plan).filter(({ column, expression }) => {
    return inherited.has(column.id) && !isPassThrough({ column, expression });
  });
  const added = outputOf(plan).filter((column) => !inherited.has(column.id));
  return [...added, ...redefined.map((item) => item.column)];
}

function inputsLineUp(plan: Plan): boolean {
  if (plan.kind !== 'setOperation' && plan.kind !== 'shared' && plan.kind !== 'recursion') {
    return assignmentsOf(plan).every((item) => item.column.type.kind === item.expression.type.kind);
  }
  return planTree.children(plan).every((input) => linesUp(outputOf(input), plan.output, sameShape));
}

function linesUp(a: readonly Column[], b: readonly Column[], isSame = sameType): boolean {
  return a.length === b.length && a.every((column, i) => isSame(column.type, b[i].type));
}

function describe({ name, id }: Column): string {
  return `the column ${name}#${id}`;
}
