import type { Expression } from '../../expression/nodes';
import { isDeterministic } from '../../expression/properties';
import { expressionTree } from '../../expression/traverse';
import { project } from '../../plan/build';
import type { Plan, Project } from '../../plan/nodes';
import { outputOf } from '../../plan/output';
import { referencesOf, substitute } from '../../plan/references';
import { definitionsOf, isPassThrough, select } from '../columns';
import { sizeOf } from '../conditions';

/** Keeps a long chain of projections from becoming one expression as deep as the chain is long. */
const MOST_NODES_TO_NEST = 100;

/** Makes one projection of two, if nothing is then computed more often, and drops an idle one. */
export function mergeProjections(plan: Plan): Plan {
  if (plan.kind !== 'project') return plan;
  const { input } = plan;
  if (plan.items.every(isPassThrough) && select(input, outputOf(plan)) === input) return input;
  if (input.kind !== 'project' || !canMerge(plan, input)) return plan;
  const definitions = definitionsOf(input);
  const items = plan.items.map(({ column, expression }) => {
    return { column, expression: substitute(expression, definitions) };
  });
  return project(input.input, items);
}

function canMerge(upper: Project, lower: Project): boolean {
  const definitions = definitionsOf(lower);
  const used = new Set<number>();

  function isComputed(id: number): boolean {
    const kind = definitions.get(id)?.kind ?? 'column';
    return kind !== 'column' && kind !== 'literal';
  }

  function blocksMerge(node: Expression, root: Expression): boolean {
    // These may evaluate what they read any number of times.
    if (node.kind === 'lambda' || node.kind === 'subquery') {
      return [...referencesOf(node).keys()].some(isComputed);
    }
    if (node.kind !== 'column' || !isComputed(node.id)) return false;
    if (used.has(node.id)) return true;
    used.add(node.id);
    const definition = definitions.get(node.id)!;
    return (
      node !== root && (sizeOf(definition) > MOST_NODES_TO_NEST || !isDeterministic(definition))
    );
  }

  return !upper.items.some(({ expression }) => {
    return expressionTree.some(expression, (node) => blocksMerge(node, expression));
  });
}
