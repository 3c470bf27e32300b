/**
 * A generated loop cannot wait, so calls of async functions are moved into projections. No call
 * sees a row that it would not have seen where it stood.
 */
import { unsupported } from '@firesteel/base';
import {
  and,
  canFail,
  conjuncts,
  extend,
  filter,
  fingerprint,
  idsOf,
  isAsync,
  isDeterministic,
  mapExpressions,
  newColumn,
  outputOf,
  passThrough,
  project,
  readsOnly,
  withGuardedArguments,
  type AggregateItem,
  type Assignment,
  type Expression,
  type Filter,
  type Join,
  type Plan,
} from '@firesteel/planner';

/** Gives each async expression a column, after those of an input. */
class Hoisting {
  private readonly items = new Map<string, Assignment>();

  constructor(private readonly input: Plan) {}

  readonly replace = (expression: Expression): Expression => {
    if (!isAsync(expression)) return expression;
    const key = isDeterministic(expression) ? fingerprint(expression) : String(this.items.size);
    if (!this.items.has(key)) {
      this.items.set(key, { column: newColumn('awaited', expression.type), expression });
    }
    return this.items.get(key)!.column;
  };

  covers(expression: Expression): boolean {
    return readsOnly(expression, idsOf(outputOf(this.input)));
  }

  plan(): Plan {
    return extend(this.input, [...this.items.values()]);
  }
}

/** Each async conjunct waits only for the rows that passed those before it. */
function isolateInFilter({ input, condition }: Filter): Plan {
  return conjuncts(condition).reduce((rows, conjunct) => {
    const hoisting = new Hoisting(rows);
    const test = hoisting.replace(conjunct);
    return filter(hoisting.plan(), [test]);
  }, input);
}

/** A comparison that comes first is a key: each of its sides is computed for one input's rows. */
function isolateInJoin(join: Join): Plan {
  const sides = [new Hoisting(join.left), new Hoisting(join.right)];
  const onItsSide = (operand: Expression): Expression =>
    sides.find((side) => side.covers(operand))?.replace(operand) ?? operand;
  const conditions = conjuncts(join.condition).map((each, i) => {
    if (i > 0 || each.kind !== 'compare') return each;
    return { ...each, left: onItsSide(each.left), right: onItsSide(each.right) };
  });
  const firstAsync = conditions.findIndex(isAsync);
  const later =
    firstAsync < 0
      ? []
      : conditions.slice(firstAsync).filter((each) => canFail(each) || !isDeterministic(each));
  if (later.length > 0 && join.type !== 'inner') {
    throw unsupported(
      'ASYNC_UDF_IN_ON_CLAUSE',
      "Only an inner join's condition can call an async function on pairs of rows, and a correlated subquery's cannot. Compute its result as a column first.",
    );
  }
  const condition = and(conditions.filter((each) => !later.includes(each)));
  return filter({ ...join, left: sides[0].plan(), right: sides[1].plan(), condition }, later);
}

function underFilter<Item extends AggregateItem>(item: Item): Item {
  return { ...item, call: withGuardedArguments(item.call) };
}

function withFiltersSpelledOut(plan: Plan): Plan {
  if (plan.kind === 'aggregate') return { ...plan, aggregates: plan.aggregates.map(underFilter) };
  return plan.kind === 'window' ? { ...plan, items: plan.items.map(underFilter) } : plan;
}

function isolateInNode(plan: Plan): Plan {
  if (plan.kind === 'filter') return isolateInFilter(plan);
  if (plan.kind === 'join') return isolateInJoin(plan);
  // Of the other nodes, only VALUES has expressions and no input, and those are constants.
  const hoisting = new Hoisting((plan as Extract<Plan, { input: Plan }>).input);
  const replaced = mapExpressions(withFiltersSpelledOut(plan), hoisting.replace);
  return { ...replaced, input: hoisting.plan() } as Plan;
}

/** A plan with the same columns, in which only projections hold this node's async calls. */
export function isolateWaiting(plan: Plan): Plan {
  return project(isolateInNode(plan), outputOf(plan).map(passThrough));
}
