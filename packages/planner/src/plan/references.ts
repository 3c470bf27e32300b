/** Which columns an expression or a plan needs from outside itself, and replacing them. */
import type { Column, Expression } from '../expression/nodes';
import { expressionTree } from '../expression/traverse';
import { rebuild } from '../tree';
import type { Plan } from './nodes';
import { idsOf, outputOf } from './output';
import { expressionsOf, mapExpressions, planTree } from './traverse';

/** Columns by id. */
export type ColumnSet = ReadonlyMap<number, Column>;

const planReferences = new WeakMap<Plan, ColumnSet>();

/** The columns that some expressions read, with their subqueries' outer references. */
export function referencesOf(expressions: Expression | readonly Expression[]): ColumnSet {
  const found = new Map<number, Column>();
  const parameters: Column[] = [];
  for (const node of [expressions].flat().flatMap(expressionTree.descendants)) {
    if (node.kind === 'column') found.set(node.id, node);
    if (node.kind === 'lambda') parameters.push(...node.parameters);
    if (node.kind === 'subquery') {
      for (const [id, column] of outerReferencesOf(node.plan)) found.set(id, column);
    }
  }
  for (const { id } of parameters) found.delete(id);
  return found;
}

/** Whether an expression reads no columns but these. */
export function readsOnly(expression: Expression, ids: ReadonlySet<number>): boolean {
  return [...referencesOf(expression).keys()].every((id) => ids.has(id));
}

/** The columns that a plan reads from an enclosing query. */
export function outerReferencesOf(plan: Plan): ColumnSet {
  const known = planReferences.get(plan);
  if (known) return known;
  const inputs = planTree.children(plan);
  const read = [referencesOf(expressionsOf(plan)), ...inputs.map(outerReferencesOf)];
  const available = idsOf(inputs.flatMap(outputOf));
  const outer = new Map(read.flatMap((set) => [...set].filter(([id]) => !available.has(id))));
  planReferences.set(plan, outer);
  return outer;
}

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
  return planTree.transformUp(plan, (node) => {
    return mapExpressions(node, (expression) => substitute(expression, outer));
  });
}
