/** Pieces of plans that several of the required rewrites make. */
import { INT } from '@firesteel/columnar';
import type { Environment } from '@firesteel/functions';
import { bindAggregate, calleeOf } from '../../expression/bind';
import { conjuncts, literal, newColumn } from '../../expression/build';
import type { AggregateCall, Column, Expression, SortKey } from '../../expression/nodes';
import type { Plan, Shared, WindowItem } from '../../plan/nodes';
import { outputOf } from '../../plan/output';
import { outerReferencesOf } from '../../plan/references';
import { renumber } from '../../plan/renumber';
import { copyColumn } from '../columns';
import { nodesOf } from '../rule';

/** Counts down, to stay clear of the analyzer's ids. */
let lastSharedId = 0;

export interface Reusable {
  /** Stands in for the plan, with the same columns. */
  readonly original: Plan;
  /** The same rows again, with new columns. */
  again(): Plan;
}

/** Lets a query read a plan's rows more than once. They are computed once wherever that can be. */
export function reuse(plan: Plan): Reusable {
  const varies =
    outerReferencesOf(plan).size > 0 || nodesOf(plan).some(({ kind }) => kind === 'recursionInput');
  if (varies) return { original: plan, again: () => renumber(plan) };
  const output = outputOf(plan);
  const original: Shared =
    plan.kind === 'shared'
      ? plan
      : { kind: 'shared', id: --lastSharedId, input: renumber(plan), output };
  return { original, again: () => ({ ...original, output: output.map(copyColumn) }) };
}

/** Adds a column that counts the rows of each partition from 1. */
export function numberRows(
  input: Plan,
  partitionBy: readonly Expression[],
  orderBy: readonly SortKey[],
): { plan: Plan; number: Column } {
  const item: WindowItem = {
    column: newColumn('row_number', INT),
    call: { name: 'row_number', args: [] },
    start: { kind: 'unbounded' },
    end: { kind: 'rows', offset: 0 },
  };
  const plan: Plan = { kind: 'window', input, partitionBy, orderBy, items: [item] };
  return { plan, number: item.column };
}

/** An expression that is evaluated only where the condition holds, and is `otherwise` elsewhere. */
export function onlyIf(
  condition: Expression,
  value: Expression,
  otherwise: Expression = literal(value.type, null),
): Expression {
  if (conjuncts(condition).length === 0) return value;
  const branches = [{ when: condition, then: value }];
  return { kind: 'case', type: value.type, branches, otherwise };
}

/** What an aggregate gives for no rows, such as 0 for a count. */
export function emptyResultOf(call: AggregateCall, environment: Environment): Expression {
  const binding = bindAggregate(call, environment);
  const inTask = call.definition?.user?.overNoRows;
  if (inTask) return { kind: 'call', type: binding.returns, ...calleeOf(inTask), args: [] };
  const accumulator = binding.create();
  accumulator.resize(1);
  return literal(binding.returns, accumulator.result(0));
}
