/** Calls of aggregate and window functions, each of which becomes a deferred column. */
import { SparkError, unsupported } from '@firesteel/base';
import { BOOLEAN, type DataType } from '@firesteel/columnar';
import {
  expectOrderable,
  sqlTypeName,
  type AggregateDefinition,
  type AggregateBinding,
  type WindowBinding,
  type WindowDefinition,
} from '@firesteel/functions';
import { calleeName, calleeOf } from '../../expression/bind';
import { newColumn } from '../../expression/build';
import type { AggregateCall, Column, Expression } from '../../expression/nodes';
import { isDeterministic } from '../../expression/properties';
import { referencesOf } from '../../plan/references';
import type { WindowNode } from '../../syntax';
import type { Builder } from './builder';
import { bindArguments, unsupportedClause } from './calls';
import { operandsOfCall, type DeferredKind } from './deferrals';
import { meaningOf } from './meaning';
import type { Site } from './site';
import { deferWindow, isWhole } from './windows';

type Definition = AggregateDefinition | WindowDefinition;

export function applyAggregate(
  definition: Definition,
  args: readonly Expression[],
  builder: Builder,
): Expression {
  builder.clauseUses++;
  checkClauses(definition, builder);
  const { call, returns } = bindCall(definition, args, builder);
  const { site, clauses } = builder;
  const parameters = new Set(Array.from(site.parameters?.values() ?? [], ({ id }) => id));
  if ([...referencesOf(operandsOfCall(call)).keys()].some((id) => parameters.has(id))) {
    const reason = `\`${definition.name}\` works on rows, so it cannot take a lambda's parameter.`;
    throw unsupported('LAMBDA_PARAMETER_IN_AGGREGATE', reason);
  }
  if (clauses.over) return deferWindow(definition, call, returns, clauses.over, builder);
  if (definition.kind === 'aggregate') {
    const owner = ownerOf(call, site);
    const column = deferAggregate(call, returns, owner);
    if (owner !== site) site.context.outerIds.add(column.id);
    return column;
  }
  throw new SparkError(
    'WINDOW_FUNCTION_WITHOUT_OVER_CLAUSE',
    `The window function \`${definition.name}\` needs an OVER clause.`,
  );
}

function checkClauses({ name, kind, clauses = [] }: Definition, builder: Builder): void {
  const { distinct, filter, ignoreNulls, withinGroup } = builder.clauses;
  if (kind === 'window' && distinct) throw unsupportedClause(name, 'DISTINCT');
  if (kind === 'window' && filter) throw unsupportedClause(name, 'FILTER');
  if (ignoreNulls && !clauses.includes('ignoreNulls'))
    throw unsupportedClause(name, 'IGNORE NULLS');
  if (withinGroup && !clauses.includes('withinGroup'))
    throw unsupportedClause(name, 'WITHIN GROUP');
  if (filter) checkFilter(filter, builder.site);
}

function checkFilter(filter: Expression, { deferrals }: Site): void {
  const refuse = (subclass: string, reason: string): SparkError => {
    return new SparkError(`INVALID_AGGREGATE_FILTER.${subclass}`, `FILTER's condition ${reason}.`);
  };
  if (filter.type.kind !== 'boolean') {
    throw refuse('NOT_BOOLEAN', `must be ${sqlTypeName(BOOLEAN)}, not ${sqlTypeName(filter.type)}`);
  }
  if (!isDeterministic(filter)) throw refuse('NON_DETERMINISTIC', 'must be deterministic');
  if (deferrals.find([filter], 'aggregate')) {
    throw refuse('CONTAINS_AGGREGATE', 'cannot hold an aggregate function');
  }
  if (deferrals.find([filter], 'window')) {
    throw refuse('CONTAINS_WINDOW_FUNCTION', 'cannot hold a window function');
  }
}

function bindCall(
  definition: Definition,
  given: readonly Expression[],
  builder: Builder,
): { readonly call: AggregateCall; readonly returns: DataType } {
  const { distinct, filter, ignoreNulls, withinGroup } = builder.clauses;
  const keys = withinGroup ?? [];
  for (const { expression } of keys) expectOrderable('WITHIN GROUP', expression.type);
  const inputs = [...given, ...keys.map((key) => key.expression)];
  const { args, binding } = bindArguments(
    definition,
    inputs,
    builder,
    (all, environment): AggregateBinding | WindowBinding => {
      const ordering = withinGroup?.map(({ descending, nullsFirst }, i) => {
        return { type: all[given.length + i].type, descending, nullsFirst };
      });
      return definition.bind(all, environment, { ignoreNulls, withinGroup: ordering });
    },
  );
  const call = {
    ...calleeOf(definition),
    args: args.slice(0, given.length),
    distinct,
    filter,
    ignoreNulls,
    withinGroup: withinGroup?.map((key, i) => ({ ...key, expression: args[given.length + i] })),
    position: builder.place.position,
  };
  if ('create' in binding) checkDemands(call, binding, builder.clauses.over);
  if (distinct) checkDistinctOrder(call);
  return { call, returns: binding.returns };
}

function checkDemands(
  { name, distinct }: AggregateCall,
  binding: AggregateBinding,
  over?: WindowNode,
): void {
  if (distinct && binding.refusesDistinct) {
    const reason = `\`${name}\` cannot take both DISTINCT and WITHIN GROUP.`;
    throw new SparkError('INVALID_WITHIN_GROUP_EXPRESSION.DISTINCT_UNSUPPORTED', reason);
  }
  if (over && binding.needsWholePartition && (over.orderBy.length > 0 || !isWhole(over.frame))) {
    const reason = `The window of \`${name}\` can have no order or frame.`;
    throw new SparkError('INVALID_WINDOW_SPEC_FOR_AGGREGATION_FUNC', reason);
  }
}

/** Rows that DISTINCT merges must agree on where they sort. */
function checkDistinctOrder({ name, args, withinGroup = [] }: AggregateCall): void {
  const uncast = (it: Expression): string => meaningOf(it.kind === 'cast' ? it.operand : it);
  const meanings = new Set(args.map(uncast));
  if (withinGroup.every(({ expression }) => meanings.has(uncast(expression)))) return;
  throw new SparkError(
    'INVALID_WITHIN_GROUP_EXPRESSION.MISMATCH_WITH_DISTINCT_INPUT',
    `With DISTINCT, \`${name}\` can only be ordered by its own argument.`,
  );
}

/** An aggregate of outer columns alone belongs to the outer query, and is an outer column here. */
function ownerOf(call: AggregateCall, site: Site): Site {
  const ids = [...referencesOf(operandsOfCall(call)).keys()];
  const { outer } = site.context;
  if (!outer || !ids.some((id) => site.context.outerIds.has(id))) return site;
  if (ids.every((id) => site.context.outerIds.has(id))) {
    if (!outer.aliases) return outer;
    throw new SparkError(
      'UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.CORRELATED_REFERENCE',
      `Only a subquery in HAVING can take \`${calleeName(call)}\` of outer columns alone.`,
    );
  }
  throw new SparkError(
    'UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.AGGREGATE_FUNCTION_MIXED_OUTER_LOCAL_REFERENCES',
    `\`${calleeName(call)}\` mixes the subquery's columns with outer ones. Use a join instead.`,
  );
}

function deferAggregate(call: AggregateCall, type: DataType, { deferrals }: Site): Column {
  const operands = operandsOfCall(call);
  const inner = deferrals.directlyIn(operands).find(({ kind }) => kind !== 'grouping');
  if (inner) throw nestingError(inner.kind);
  if (!operands.every(isDeterministic)) {
    throw new SparkError(
      'AGGREGATE_FUNCTION_WITH_NONDETERMINISTIC_EXPRESSION',
      `The arguments of \`${calleeName(call)}\` must be deterministic. Compute them in a subquery first.`,
    );
  }
  const meaning = JSON.stringify([
    [call.name, Boolean(call.distinct), call.ignoreNulls, call.args.length],
    call.withinGroup?.map((key) => [key.descending, key.nullsFirst]),
    operands.map(meaningOf),
  ]);
  let column = deferrals.aggregates.get(meaning);
  if (!column) {
    column = newColumn(calleeName(call), type);
    deferrals.aggregates.set(meaning, column);
    deferrals.add({ kind: 'aggregate', call }, [column], call.position);
  }
  return column;
}

function nestingError(kind: DeferredKind): SparkError {
  const advice = 'Compute it in a subquery first.';
  switch (kind) {
    case 'value':
      return unsupported(
        'LATERAL_COLUMN_ALIAS_IN_AGGREGATE_FUNC',
        `An aggregate function cannot take an alias from its own select list. ${advice}`,
      );
    case 'generator':
      return new SparkError(
        'UNSUPPORTED_GENERATOR.NESTED_IN_EXPRESSIONS',
        `An aggregate function cannot take a generator. ${advice}`,
      );
    default:
      return new SparkError(
        kind === 'window'
          ? 'WINDOW_FUNCTION_INSIDE_AGGREGATE_FUNCTION'
          : 'NESTED_AGGREGATE_FUNCTION',
        `An aggregate function cannot take an aggregate or window function. ${advice}`,
      );
  }
}
