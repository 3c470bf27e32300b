import type { MacroDefinition } from '@firesteel/functions';
import { newColumn } from '../../expression/build';
import type { Expression } from '../../expression/nodes';
import { isDeterministic } from '../../expression/properties';
import { expressionTree, mapOperands } from '../../expression/traverse';
import { renumber } from '../../plan/renumber';
import { sizeOf } from '../limits';
import type { Builder } from './builder';
import { holdsSubquery } from './subqueries';

/** A small argument is best repeated, as the optimizer then sees plain comparisons. */
const MAX_REPEATED_SIZE = 50;

/** A macro may use an argument twice, as `between` does, and that must not show in the result. */
export function expandMacro(
  definition: MacroDefinition,
  args: readonly Expression[],
  builder: Builder,
): Expression {
  const given = new Set(args);
  let result = definition.expand(args, builder);
  const seen = new Set<Expression>();
  const repeated = new Set<Expression>();
  result = mapArguments(result, given, (argument) => {
    const isRepeat = seen.has(argument);
    (isRepeat ? repeated : seen).add(argument);
    return isRepeat && holdsSubquery(argument) ? copySubqueries(argument) : argument;
  });
  if (repeated.size === 0 || holdsSubquery(result)) return result;
  for (const argument of repeated) {
    if (sizeOf(argument) > MAX_REPEATED_SIZE || !isDeterministic(argument)) {
      result = computeOnce(argument, result, builder);
    }
  }
  return result;
}

function mapArguments(
  node: Expression,
  args: ReadonlySet<Expression>,
  change: (argument: Expression) => Expression,
): Expression {
  if (args.has(node)) return change(node);
  return mapOperands(node, (operand) => mapArguments(operand, args, change));
}

/** Each copy of a subquery needs columns of its own. */
function copySubqueries(expression: Expression): Expression {
  return expressionTree.transformUp(expression, (node) => {
    return node.kind === 'subquery' ? { ...node, plan: renumber(node.plan) } : node;
  });
}

function computeOnce(argument: Expression, whole: Expression, builder: Builder): Expression {
  const value = newColumn('value', argument.type);
  const body = mapArguments(whole, new Set([argument]), () => value);
  return builder.apply('with_value', argument, value, body);
}
