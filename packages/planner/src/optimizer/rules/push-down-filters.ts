import { and, conjuncts } from '../../expression/build';
import type { Expression } from '../../expression/nodes';
import { callsUserFunction, isDeterministic } from '../../expression/properties';
import { expressionTree } from '../../expression/traverse';
import { filter } from '../../plan/build';
import type { Filter, Plan, SetOperation } from '../../plan/nodes';
import { outputOf } from '../../plan/output';
import { referencesOf, substitute } from '../../plan/references';
import { expressionsOf } from '../../plan/traverse';
import { definitionsOf, replacing, sameInEachProjection } from '../columns';
import { sizeOf, splitConjuncts } from '../conditions';
import { pushIntoJoin } from '../joins/push-down';

/** A condition that moves below a definition computes it a second time, so it must be small. */
const MOST_NODES_TO_REPEAT = 8;
const MOST_NODES_TO_GROW = 16;

/** How a node's columns are written in terms of its input, for those that a filter may pass. */
type Definitions = ReadonlyMap<number, Expression>;

/**
 * Moves conditions towards the scans. A condition can pass a node if it reads only columns that are
 * settled below it, and if dropping an input row drops just the rows that come from it.
 */
export function pushDownFilters(plan: Plan): Plan {
  if (plan.kind === 'join') return pushIntoJoin(plan, []) ?? plan;
  return (plan.kind === 'filter' && pushFilter(plan)) || plan;
}

function pushFilter({ input, condition }: Filter): Plan | undefined {
  const conditions = conjuncts(condition);
  switch (input.kind) {
    case 'filter':
      return pushDownFilters({ ...input, condition: and([input.condition, condition]) });
    case 'join':
      return pushIntoJoin(input, conditions);
    case 'setOperation':
      return pushIntoUnion(input, conditions);
    case 'project':
      return pushBelow(input, conditions, definitionsOf(input));
    case 'aggregate':
      return input.keys.length > 0 ? pushBelow(input, conditions, definitionsOf(input)) : undefined;
    case 'expand':
      return pushBelow(input, conditions, sameInEachProjection(input));
    case 'window':
      return pushBelow(input, conditions, unchanged(input.partitionBy));
    case 'extend':
    case 'generate':
    case 'sort':
    case 'repartition':
    case 'hint':
      return pushBelow(input, conditions, unchanged(outputOf(input.input)));
    default:
      return undefined;
  }
}

function unchanged(expressions: readonly Expression[]): Definitions {
  const columns = expressions.filter((expression) => expression.kind === 'column');
  return replacing(columns, columns);
}

function pushBelow(
  node: Extract<Plan, { input: Plan }>,
  conditions: readonly Expression[],
  definitions: Definitions,
): Plan | undefined {
  // With fewer rows below it, a nondeterministic expression would give the others new values.
  if (!expressionsOf(node).every(isDeterministic)) return undefined;
  const fits = (condition: Expression): boolean =>
    [...referencesOf(condition).keys()].every((id) => isCheap(definitions.get(id))) &&
    !growsTooLarge(condition, definitions);
  const passesGuard = node.kind === 'generate';
  const { moved, kept } = splitConjuncts(conditions, fits, { passesGuard });
  if (moved.length === 0) return undefined;
  const below = moved.map((condition) => substitute(condition, definitions));
  return filter({ ...node, input: filter(node.input, below) }, kept);
}

function isCheap(definition: Expression | undefined): boolean {
  if (!definition || sizeOf(definition) > MOST_NODES_TO_REPEAT) return false;
  if (callsUserFunction(definition)) return false;
  return !expressionTree.some(definition, (node) => node.kind === 'lambda');
}

/** Stops a condition from growing at each of many projections such as `x + 1 AS x`. */
function growsTooLarge(condition: Expression, definitions: Definitions): boolean {
  const read = [...referencesOf(condition).keys()];
  const grows = read.some((id) => sizeOf(definitions.get(id)!) > 1);
  return grows && sizeOf(condition) > MOST_NODES_TO_GROW;
}

function pushIntoUnion(union: SetOperation, conditions: readonly Expression[]): Plan | undefined {
  const { moved, kept } = splitConjuncts(conditions, () => true);
  if (moved.length === 0) return undefined;
  const inputs = union.inputs.map((input) => {
    return filter(input, [substitute(and(moved), replacing(union.output, outputOf(input)))]);
  });
  return filter({ ...union, inputs }, kept);
}
