/**
 * A subquery that becomes a join is computed for every row, even if it stood in one branch of a
 * CASE. So before that, the conditions around it are copied onto the users' functions inside it.
 */
import { BOOLEAN } from '@firesteel/columnar';
import { and, conjuncts, FALSE, isNull, not, TRUE } from '../../expression/build';
import type { Expression, Subquery } from '../../expression/nodes';
import { callsUserFunction, isDeterministic } from '../../expression/properties';
import { expressionTree, mapOperands } from '../../expression/traverse';
import type { Plan } from '../../plan/nodes';
import { idsOf } from '../../plan/output';
import { outerReferencesOf } from '../../plan/references';
import { mapExpressions, planTree } from '../../plan/traverse';
import { mapSame, rebuild } from '../../tree';
import { readsAny } from '../columns';
import { onlyIf } from '../required/build';
import { holdsJoin, needsJoin } from './joiner';

/** Conditions, never null, that all hold wherever an expression is evaluated. */
type Guards = readonly Expression[];

function orElse(condition: Expression, fallback: Expression): Expression {
  return { kind: 'coalesce', type: BOOLEAN, operands: [condition, fallback] };
}

/** What must hold of one operand for the next to be evaluated. */
const GOES_ON = {
  and: (operand: Expression) => orElse(operand, TRUE),
  or: (operand: Expression) => not(orElse(operand, FALSE)),
  coalesce: isNull,
};

function guardInside(subquery: Subquery, guards: Guards): Subquery {
  const repeatable = guards.filter(isDeterministic);
  const operands = mapSame(subquery.operands, (operand) => {
    return callsUserFunction(operand) ? onlyIf(and(repeatable), operand) : operand;
  });
  const outer = idsOf(outerReferencesOf(subquery.plan).values());
  const condition = and(repeatable.filter((each) => !holdsJoin(each)));
  const guardCall = (node: Expression): Expression =>
    node.kind === 'call' && node.definition && readsAny(node, outer)
      ? onlyIf(condition, node)
      : node;
  const plan = planTree.transformUp(subquery.plan, (node) => {
    return mapExpressions(node, (expression) => expressionTree.transformUp(expression, guardCall));
  });
  return rebuild(subquery, { operands, plan });
}

function guard(node: Expression, guards: Guards): Expression {
  if (!holdsJoin(node)) return node;
  const passed = [...guards];
  switch (node.kind) {
    case 'case': {
      const branches = mapSame(node.branches, (branch) => {
        const when = guard(branch.when, passed);
        const then = guard(branch.then, [...passed, orElse(when, FALSE)]);
        passed.push(GOES_ON.or(when));
        return rebuild(branch, { when, then });
      });
      return rebuild(node, { branches, otherwise: guard(node.otherwise, passed) });
    }
    case 'and':
    case 'or':
    case 'coalesce':
      return mapOperands(node, (operand) => {
        const guarded = guard(operand, passed);
        passed.push(GOES_ON[node.kind](guarded));
        return guarded;
      });
    default: {
      const inner = mapOperands(node, (operand) => guard(operand, guards));
      return needsJoin(inner) && guards.length > 0 ? guardInside(inner, guards) : inner;
    }
  }
}

/** The conjuncts of a filter or a join are applied one by one, so they need no copies. */
export function guardUserCalls(plan: Plan): Plan {
  return mapExpressions(plan, (expression) => {
    if (plan.kind !== 'filter' && plan.kind !== 'join') return guard(expression, []);
    const all = conjuncts(expression);
    const guarded = mapSame(all, (conjunct) => guard(conjunct, []));
    return guarded === all ? expression : and(guarded);
  });
}
