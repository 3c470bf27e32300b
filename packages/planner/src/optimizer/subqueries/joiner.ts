import { BOOLEAN } from '@firesteel/columnar';
import type { Environment } from '@firesteel/functions';
import { and, FALSE, literal, newColumn, TRUE } from '../../expression/build';
import type { Expression, Subquery } from '../../expression/nodes';
import { isDeterministic } from '../../expression/properties';
import { expressionTree, fingerprint, mapOperands } from '../../expression/traverse';
import { extend, filter } from '../../plan/build';
import type { Join, JoinType, Plan } from '../../plan/nodes';
import { outputOf } from '../../plan/output';
import { outerReferencesOf } from '../../plan/references';
import { renumber } from '../../plan/renumber';
import { assign } from '../columns';
import { compareAll, join } from '../joins/build';
import { onlyIf, reuse } from '../required/build';
import { hasSubquery } from '../rule';
import { decorrelate } from './decorrelate';
import { joinOneRow } from './one-row';

/** Whether this is a subquery that cannot simply be run once, ahead of its query. */
export function needsJoin(node: Expression): node is Subquery {
  return node.kind === 'subquery' && (node.form === 'in' || outerReferencesOf(node.plan).size > 0);
}

export function holdsJoin(expression: Expression): boolean {
  return hasSubquery(expression) && expressionTree.some(expression, needsJoin);
}

/** Replaces the subqueries of expressions over a plan with columns that it joins to that plan. */
export class SubqueryJoiner {
  private readonly values = new Map<string, Expression>();

  constructor(
    public plan: Plan,
    private readonly environment: Environment,
  ) {}

  /** An expression with the same value over the rows of `plan`, which has grown to provide it. */
  replace(expression: Expression): Expression {
    if (!holdsJoin(expression)) return expression;
    return expressionTree.transformUp(expression, (node) => {
      if (!needsJoin(node)) return node;
      const key = fingerprint(node);
      if (!this.values.has(key)) this.values.set(key, this.valueOf(node));
      return this.values.get(key)!;
    });
  }

  /** Drops the rows for which the condition is not true. */
  keepWhere(condition: Expression): void {
    const isNegated = condition.kind === 'not';
    const tested = isNegated ? condition.operand : condition;
    if (needsJoin(tested) && tested.form !== 'scalar') {
      // NOT IN is true only if every row certainly differs.
      this.plan = this.match(isNegated ? 'anti' : 'semi', tested, isNegated ? '=?' : '=');
    } else {
      const replaced = this.replaceInCondition(condition);
      this.plan = filter(this.plan, [replaced]);
    }
  }

  /** Under nothing but AND and OR, a filter treats null as false, which spares IN a second join. */
  private replaceInCondition(node: Expression): Expression {
    if (node.kind === 'and' || node.kind === 'or') {
      return mapOperands(node, (operand) => this.replaceInCondition(operand));
    }
    return needsJoin(node) && node.form === 'in' ? this.mark(node, '=') : this.replace(node);
  }

  private valueOf(subquery: Subquery): Expression {
    if (subquery.form === 'in') return this.isIn(subquery);
    // A macro may have put the same subquery in several nodes.
    const inner = renumber(subquery.plan);
    const [value] = outputOf(inner);
    const oneRow = joinOneRow(this.plan, inner, this.environment);
    if (oneRow) {
      this.plan = oneRow.plan;
      const { exists } = oneRow;
      return subquery.form === 'scalar' ? onlyIf(exists, value) : onlyIf(exists, TRUE, FALSE);
    }
    if (subquery.form === 'exists') return this.mark(subquery, '=');
    const { left, right, conditions } = decorrelate(this.plan, inner, this.environment);
    this.plan = join('single', left, right, conditions);
    return value;
  }

  /** True if some row is equal, else null if some row might be, else false. */
  private isIn(subquery: Subquery): Expression {
    const operands = subquery.operands.map((operand) => this.evaluateOnce(operand));
    const rows = reuse(subquery.plan);
    const equals = this.mark({ ...subquery, operands, plan: rows.original }, '=');
    const mayEqual = this.mark({ ...subquery, operands, plan: rows.again() }, '=?');
    return onlyIf(equals, TRUE, and([mayEqual, literal(BOOLEAN, null)]));
  }

  private evaluateOnce(expression: Expression): Expression {
    if (isDeterministic(expression)) return expression;
    const item = assign(expression);
    this.plan = extend(this.plan, [item]);
    return item.column;
  }

  private mark(subquery: Subquery, operator: '=' | '=?'): Expression {
    const mark = newColumn('exists', BOOLEAN);
    this.plan = { ...this.match('mark', subquery, operator), mark };
    return mark;
  }

  private match(type: JoinType, subquery: Subquery, operator: '=' | '=?'): Join {
    const operands = subquery.operands.map((operand) => this.evaluateOnce(this.replace(operand)));
    const inner = renumber(subquery.form === 'exists' ? anyRowOf(subquery.plan) : subquery.plan);
    const { left, right, conditions } = decorrelate(this.plan, inner, this.environment);
    const tests = compareAll(operator, operands, outputOf(inner));
    return join(type, left, right, [...conditions, ...tests]);
  }
}

/** Skips the steps that cannot change whether a plan has a row. */
function anyRowOf(plan: Plan): Plan {
  const keepsSomeRow =
    plan.kind === 'project' ||
    plan.kind === 'sort' ||
    (plan.kind === 'aggregate' && plan.keys.length > 0) ||
    (plan.kind === 'limit' && plan.count > 0 && plan.offset === 0);
  return keepsSomeRow ? anyRowOf(plan.input) : plan;
}
