import { didYouMean, SparkError, unsupported } from '@firesteel/base';
import { BIGINT, TINYINT } from '@firesteel/columnar';
import {
  allFunctions,
  findFunction,
  refusalOf,
  wrongArgumentCount,
  type Argument,
  type FunctionDefinition,
  type GeneratorDefinition,
  type Signature,
} from '@firesteel/functions';
import type { Catalog } from '../../catalog';
import { argumentOf, calleeOf } from '../../expression/bind';
import { newColumn } from '../../expression/build';
import type { Column, Expression, SortKey } from '../../expression/nodes';
import type { CallNode, WindowNode } from '../../syntax';
import { sameName } from '../scope';
import { applyAggregate } from './aggregates';
import { completeArguments, foldConstants, resolveArguments } from './arguments';
import { Builder } from './builder';
import { sidesOfSelfJoin } from './frame-columns';
import { expandMacro } from './macros';
import { meaningOf } from './meaning';
import { resolveExpression, resolveSortKeys } from './resolve';
import { withinAggregate, type Site } from './site';
import { applyCallee, findCallee } from './user-functions';

/** What a call has beside its arguments. */
export interface Clauses {
  readonly distinct?: boolean;
  readonly filter?: Expression;
  readonly ignoreNulls?: boolean;
  readonly withinGroup?: readonly SortKey[];
  readonly over?: WindowNode;
}

export function requireFunction(name: string, catalog?: Catalog): FunctionDefinition {
  const definition = findFunction(name);
  if (definition) return definition;
  const refusal = refusalOf(name);
  if (refusal) throw refusal;
  if (sameName(name, 'range')) {
    throw new SparkError('NOT_A_SCALAR_FUNCTION', '`range` gives a table: use it after FROM.');
  }
  const known = [...(catalog?.userFunctions() ?? []), ...allFunctions()];
  const names = known.flatMap((each) => [each.name, ...(each.aliases ?? [])]);
  const words = names.filter((each) => /^\w+$/.test(each));
  throw new SparkError(
    'UNRESOLVED_ROUTINE',
    `There is no function \`${name}\`.${didYouMean(name, words)}`,
  );
}

export function resolveCall(node: CallNode, site: Site): Expression {
  const name = node.name.toLowerCase();
  if (name === 'grouping' || name === 'grouping_id') return resolveGrouping(name, node, site);
  const { catalog } = site.context;
  const definition = findCallee(node, catalog) ?? requireFunction(name, catalog);
  const { distinct, filter, ignoreNulls, withinGroup, over } = node;
  const inner = definition.kind === 'aggregate' && !over ? withinAggregate(site) : site;
  const args = sidesOfSelfJoin(node, site) ?? resolveArguments(definition, node, inner);
  site.context.argumentTypes.set(
    node,
    Array.from(args, ({ type }) => type),
  );
  const builder = new Builder(site, node, {
    distinct,
    filter: filter && resolveExpression(filter, inner),
    ignoreNulls,
    withinGroup: withinGroup && resolveSortKeys(withinGroup, inner),
    over,
  });
  const result = applyCallee(definition, args, builder);
  if (builder.clauseUses === 0) refuseClauses(node);
  return result;
}

export function applyFunction(
  definition: FunctionDefinition,
  given: readonly Expression[],
  builder: Builder,
): Expression {
  const args = completeArguments(definition, given, builder);
  switch (definition.kind) {
    case 'macro':
      return expandMacro(definition, args, builder);
    case 'aggregate':
    case 'window':
      return applyAggregate(definition, args, builder);
    case 'generator':
      return applyGenerator(definition, args, builder);
    case 'scalar': {
      const bound = bindArguments(definition, args, builder, definition.bind);
      const callee = calleeOf(definition);
      const { position } = builder.place;
      return { kind: 'call', type: bound.binding.returns, ...callee, args: bound.args, position };
    }
  }
}

/** Casts the arguments as a function asks. It is asked again, as it may now know more constants. */
export function bindArguments<Binding extends Pick<Signature, 'inputs'>>(
  definition: FunctionDefinition,
  given: readonly Expression[],
  builder: Builder,
  bind: (args: readonly Argument[], environment: Builder['environment']) => Binding,
): { readonly args: readonly Expression[]; readonly binding: Binding } {
  const binding = bind(given.map(argumentOf), builder.environment);
  const coerced = given.map((argument, i) => builder.coerce(argument, binding.inputs[i]));
  if (coerced.every((argument, i) => argument === given[i])) return { args: given, binding };
  const args = foldConstants(definition, coerced, builder);
  return { args, binding: bind(args.map(argumentOf), builder.environment) };
}

export function isTimeWindow(name: string): boolean {
  return sameName(name, 'window') || sameName(name, 'session_window');
}

/** Returns the first of the generator's columns. */
function applyGenerator(
  definition: GeneratorDefinition,
  given: readonly Expression[],
  builder: Builder,
): Column {
  const { args, binding } = bindArguments(definition, given, builder, definition.bind);
  const { name, outer = false } = definition;
  const { deferrals } = builder.site;
  const columns = binding.fields.map((each) => newColumn(each.name, each.type));
  if (columns.length === 0) throw wrongArgumentCount(name, 'more', given.length);
  const kind = isTimeWindow(name) ? 'timeWindow' : 'generator';
  if (kind === 'timeWindow') {
    const meaning = [name, ...args.map(meaningOf)].join();
    if (deferrals.timeWindow?.meaning === meaning) return deferrals.timeWindow.column;
    if (deferrals.timeWindow) {
      const reason = 'One step of a query can have only one time window. Use a subquery.';
      throw unsupported('MULTIPLE_TIME_WINDOWS', reason);
    }
    deferrals.timeWindow = { meaning, column: columns[0] };
  }
  deferrals.add({ kind, name, args, outer }, columns, builder.place.position);
  return columns[0];
}

function resolveGrouping(name: string, node: CallNode, site: Site): Expression {
  refuseClauses(node);
  if (name === 'grouping' && node.args.length !== 1) {
    throw wrongArgumentCount(name, '1', node.args.length);
  }
  const args = node.args.map((argument) => resolveExpression(argument, withinAggregate(site)));
  const column = newColumn(name, name === 'grouping' ? TINYINT : BIGINT);
  site.deferrals.add({ kind: 'grouping', name, args }, [column], node.position);
  return column;
}

function refuseClauses({ name, distinct, filter, ignoreNulls, withinGroup, over }: CallNode): void {
  if (distinct) throw unsupportedClause(name, 'DISTINCT');
  if (filter) throw unsupportedClause(name, 'FILTER');
  if (ignoreNulls) throw unsupportedClause(name, 'IGNORE NULLS');
  if (withinGroup) throw unsupportedClause(name, 'WITHIN GROUP');
  if (over) {
    throw new SparkError(
      'UNSUPPORTED_EXPR_FOR_WINDOW',
      `\`${name}\` is no aggregate or window function, so it takes no OVER clause.`,
    );
  }
}

export function unsupportedClause(name: string, clause: string): SparkError {
  return new SparkError(
    'INVALID_SQL_SYNTAX.FUNCTION_WITH_UNSUPPORTED_SYNTAX',
    `\`${name}\` does not take ${clause}.`,
  );
}
