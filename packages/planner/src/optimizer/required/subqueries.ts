import { SparkError } from '@firesteel/base';
import type { Environment } from '@firesteel/functions';
import { conjuncts, TRUE } from '../../expression/build';
import { expressionTree } from '../../expression/traverse';
import { filter } from '../../plan/build';
import type { Filter, Join, Plan } from '../../plan/nodes';
import { outputOf } from '../../plan/output';
import { expressionsOf, mapExpressions } from '../../plan/traverse';
import { outputIdsOf, readsAny, select } from '../columns';
import { splitConjuncts } from '../conditions';
import { asLeftJoin } from '../joins/build';
import { holdsSubquery } from '../rule';
import { guardUserCalls } from '../subqueries/guards';
import { holdsJoin, needsJoin, SubqueryJoiner } from '../subqueries/joiner';
import { rewriteLateralJoin } from '../subqueries/lateral';

/**
 * Turns lateral joins, IN subqueries and correlated subqueries into plain joins. It works from the
 * innermost outwards, so a plan that it decorrelates holds no other such subquery.
 */
export function rewriteSubqueries(plan: Plan, environment: Environment): Plan {
  if (!holdsSubquery(plan) || !expressionsOf(plan).some(holdsJoin)) {
    return plan.kind === 'join' && plan.lateral ? rewriteLateralJoin(plan, environment) : plan;
  }
  return select(rewriteNode(guardUserCalls(plan), environment), outputOf(plan));
}

function rewriteNode(plan: Plan, environment: Environment): Plan {
  if (plan.kind === 'filter') return rewriteFilter(plan, environment);
  if (plan.kind === 'join') return rewriteJoin(asLeftJoin(plan), environment);
  if (!('input' in plan)) return plan;
  const joiner = new SubqueryJoiner(plan.input, environment);
  const replaced = mapExpressions(plan, (expression) => joiner.replace(expression)) as typeof plan;
  return { ...replaced, input: joiner.plan };
}

/** The plain conjuncts go first, so that a domain holds only values that are asked for. */
function rewriteFilter({ input, condition }: Filter, environment: Environment): Plan {
  const { moved, kept } = splitConjuncts(conjuncts(condition), (each) => !holdsJoin(each));
  const joiner = new SubqueryJoiner(filter(input, moved), environment);
  for (const each of kept) joiner.keepWhere(each);
  return joiner.plan;
}

function rewriteJoin(plan: Join, environment: Environment): Plan {
  const rewrite = (node: Plan): Plan => rewriteSubqueries(node, environment);
  const { condition } = plan;
  if (plan.type === 'inner') {
    return rewrite(filter(rewrite({ ...plan, condition: TRUE }), [condition]));
  }
  const subqueries = expressionTree.descendants(condition).filter(needsJoin);
  const readsBoth = subqueries.find((subquery) => {
    return [plan.left, plan.right].every((side) => readsAny(subquery, outputIdsOf(side)));
  });
  if (!readsBoth && !plan.lateral) return joinToSides(plan, environment);
  if (plan.type === 'full') {
    throw new SparkError(
      'UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.UNSUPPORTED_CORRELATED_EXPRESSION_IN_JOIN_CONDITION',
      'A subquery in the condition of a full join cannot read both sides of that join.',
      { position: readsBoth?.position },
    );
  }
  // The matches of a left row are the right rows that pass the condition for it.
  const matches = rewrite(filter(plan.right, [condition]));
  return rewrite({ ...plan, right: matches, condition: TRUE, lateral: true });
}

/** A subquery that reads one side of a join is one more column of that side. */
function joinToSides(plan: Join, environment: Environment): Plan {
  const [left, right] = [plan.left, plan.right].map(
    (side) => new SubqueryJoiner(side, environment),
  );
  const condition = expressionTree.transformUp(plan.condition, (node) => {
    if (!needsJoin(node)) return node;
    return (readsAny(node, outputIdsOf(right.plan)) ? right : left).replace(node);
  });
  return { ...plan, left: left.plan, right: right.plan, condition };
}
