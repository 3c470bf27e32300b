/** Which columns an expression or a plan needs from outside itself, and replacing them. */
import type { Column, Expression } from '../expression/nodes';
import { expressionTree } from '../expression/traverse';
import { rebuild, remembered } from '../tree';
import type { Plan } from './nodes';
import { idsOf, outputOf } from './output';
import { expressionsOf, mapExpressions, mapInputs, planTree } from './traverse';

/** Columns by id. */
export type ColumnSet = ReadonlyMap<number, Column>;

/** The columns that some expressions read, with their subqueries' outer references. */
export function referencesOf(expressions: Expression | readonly Expression[]): ColumnSet {
  if ('kind' in expressions) return referencesOfOne(expressions);
  const found = new Map<number, Column>();
  for (const expression of expressions) {
    if (expression.kind === 'column') found.set(expression.id, expression);
    else for (const [id, column] of referencesOfOne(expression)) found.set(id, column);
  }
  return found;
}

const referencesOfOne = remembered((expression: Expression): ColumnSet => {
  const found = new Map<number, Column>();
  const parameters: Column[] = [];
  for (const node of expressionTree.descendants(expression)) {
    if (node.kind === 'column') found.set(node.id, node);
    if (node.kind === 'lambda') parameters.push(...node.parameters);
    if (node.kind === 'subquery') {
      for (const [id, column] of outerReferencesOf(node.plan)) found.set(id, column);
    }
  }
  for (const { id } of parameters) found.delete(id);
  return found;
});

/** Whether an expression reads no columns but these. */
export function readsOnly(expression: Expression, ids: ReadonlySet<number>): boolean {
  return [...referencesOf(expression).keys()].every((id) => ids.has(id));
}

/** The columns that a plan reads from an enclosing query. */
export const outerReferencesOf = remembered((plan: Plan): ColumnSet => {
  const inputs = planTree.children(plan);
  const read = [referencesOf(expressionsOf(plan)), ...inputs.map(outerReferencesOf)];
  const available = idsOf((plan.kind === 'extend' ? [plan] : inputs).flatMap(outputOf));
  return new Map(read.flatMap((set) => [...set].filter(([id]) => !available.has(id))));
});

/** Replaces references to columns, inside subqueries too. */
export function substitute(
  expression: Expression,
  replacements: ReadonlyMap<number, Expression>,
): Expression {
  return expressionTree.transformUp(expression, (node) => {
    if (node.kind === 'column') return replacements.get(node.id) ?? node;
    if (node.kind !== 'subquery') return node;
    return rebuild(node, { plan: substituteOuter(node.plan, replacements) });
  });
}

/** Replaces a plan's outer references. */
export function substituteOuter(plan: Plan, replacements: ReadonlyMap<number, Expression>): Plan {
  const wanted = [...outerReferencesOf(plan).keys()].filter((id) => replacements.has(id));
  if (wanted.length === 0) return plan;
  const outer = new Map(wanted.map((id) => [id, replacements.get(id)!]));
  const below = mapInputs(plan, (input) => substituteOuter(input, outer));
  return mapExpressions(below, (expression) => substitute(expression, outer));
}
