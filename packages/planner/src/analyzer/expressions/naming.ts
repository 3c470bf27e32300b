/** Spark's names for columns that have no alias. */
import type { ListValue } from '@firesteel/columnar';
import {
  literalSql,
  parseTemporalLiteral,
  sqlTypeName,
  type FunctionDefinition,
} from '@firesteel/functions';
import type { Expression, Literal } from '../../expression/nodes';
import { ANY_ENVIRONMENT } from '../../expression/properties';
import type {
  CallNode,
  ExpressionNode,
  FrameBoundNode,
  SortKeyNode,
  UpdateFieldNode,
  WindowNode,
} from '../../syntax';
import type { Context } from '../context';
import { arrangeArguments, defaultsAfter } from './arguments';
import { findCallee } from './user-functions';

const MAX_REPEATED_NAME = 1000;

type Notes = Pick<Context, 'labels' | 'argumentTypes' | 'environment'> &
  Partial<Pick<Context, 'catalog'>>;

/** The name of an item of a select list. A column keeps its name, even through a cast. */
export function columnName(node: ExpressionNode, notes: Notes): string {
  const inner = node.kind === 'cast' ? node.operand : node;
  if (inner.kind === 'alias') return inner.names[0];
  const name = lastPart(inner);
  const label = notes.labels.get(inner) ?? name;
  const isBareFunction = label.endsWith('()') && !name.endsWith('()');
  const keepsName = inner === node ? !isBareFunction : label === name;
  return 'parts' in inner && keepsName ? name : expressionName(node, notes);
}

function lastPart(node: ExpressionNode): string {
  return 'parts' in node ? node.parts[node.parts.length - 1] : '';
}

/** The name that an argument gives to a field of `struct(...)`, if any. */
export function fieldNameOf(node: ExpressionNode, resolved: Expression): string | undefined {
  if (node.kind === 'alias') return node.names[0];
  if (node.kind === 'name' || node.kind === 'frameColumn') return lastPart(node);
  const isByName = node.kind === 'subscript' && node.index.kind === 'literal';
  if (!isByName || typeof node.index.value !== 'string') return undefined;
  return resolved.kind === 'field' || resolved.kind === 'call' ? node.index.value : undefined;
}

/** An expression as Spark spells it. `notes` tell what its parts were resolved to. */
export function expressionName(
  node: ExpressionNode,
  notes: Notes = { labels: new Map(), argumentTypes: new Map(), environment: ANY_ENVIRONMENT },
): string {
  const nameOf = (operand: ExpressionNode): string => expressionName(operand, notes);
  const label = notes.labels.get(node);
  switch (node.kind) {
    case 'literal':
      return literalName(node, notes);
    case 'temporalLiteral':
      return literalName(parseTemporalLiteral(node.type, node.text, notes.environment), notes);
    case 'name':
    case 'frameColumn':
      return label ?? node.parts.join('.');
    case 'columnAt':
      return label ?? `#${node.index + 1}`;
    case 'updateField':
      return updateName(node, notes);
    case 'ordinal':
      return String(node.index);
    case 'star':
      return label ?? [...node.qualifier, '*'].join('.');
    case 'call':
      return callName(node, notes);
    case 'cast':
      if (['array', 'map', 'struct'].includes(node.type.kind)) return nameOf(node.operand);
      return `${node.orNull ? 'TRY_' : ''}CAST(${nameOf(node.operand)} AS ${sqlTypeName(node.type)})`;
    case 'case': {
      const branches = node.branches.map((it) => `WHEN ${nameOf(it.when)} THEN ${nameOf(it.then)}`);
      const otherwise = node.otherwise ? [`ELSE ${nameOf(node.otherwise)}`] : [];
      return ['CASE', ...branches, ...otherwise, 'END'].join(' ');
    }
    case 'subscript':
      return label ?? `${nameOf(node.operand)}[${nameOf(node.index)}]`;
    case 'alias':
      return `${nameOf(node.operand)} AS ${node.names.join(', ')}`;
    case 'lambda': {
      const parameters = node.parameters.map(() => 'namedlambdavariable()');
      return `lambdafunction(${[nameOf(node.body), ...parameters].join(', ')})`;
    }
    case 'subquery':
      return `${node.form === 'scalar' ? 'scalarsubquery' : 'exists'}(${label ?? ''})`;
    case 'inSubquery': {
      const [first] = node.values;
      const value = node.values.length > 1 ? rowName(node.values, notes, "'") : nameOf(first);
      return `(${value} IN (listquery(${label ?? ''})))`;
    }
  }
}

/** Updates that follow one another share one `update_fields`. */
function updateName(node: UpdateFieldNode, notes: Notes): string {
  const { operand, path, value } = node;
  const struct = expressionName(operand, notes);
  // Spark repeats the struct's name for a nested field, which would double it at each update.
  const inner = struct.length > MAX_REPEATED_NAME ? '...' : struct;
  const change = path
    .slice(1)
    .reduceRight(
      (text, _, i) =>
        `WithField(update_fields(${[inner, ...path.slice(0, i + 1)].join('.')}, ${text}))`,
      value ? `WithField(${expressionName(value, notes)})` : 'dropfield()',
    );
  return `${operand.kind === 'updateField' ? struct.slice(0, -1) : `update_fields(${struct}`}, ${change})`;
}

function literalName({ type, value }: Pick<Literal, 'type' | 'value'>, notes: Notes): string {
  if (type.kind !== 'array' || value === null) return literalSql(type, value, notes.environment);
  const elements = (value as ListValue).map((each) =>
    literalName({ type: type.element, value: each }, notes),
  );
  return `array(${elements.join(', ')})`;
}

function rowName(fields: readonly ExpressionNode[], notes: Notes, quote = ''): string {
  const parts = fields.flatMap((node, i) => {
    const name = node.kind === 'alias' ? node.names[0] : lastPart(node) || `col${i + 1}`;
    return [quote + name + quote, expressionName(node, notes)];
  });
  return `named_struct(${parts.join(', ')})`;
}

function callName(node: CallNode, notes: Notes): string {
  if (node.row) return rowName(node.args, notes);
  const definition = findCallee(node, notes.catalog);
  const calledAs = node.name.toLowerCase();
  const args = argumentNames(definition, node, notes);
  if (node.distinct && args.length > 0) args[0] = `DISTINCT ${args[0]}`;
  const { withinGroup, filter, over } = node;
  const clauses = {
    ignoreNulls: node.ignoreNulls,
    withinGroup: withinGroup?.map(({ expression, descending }) => {
      return { text: expressionName(expression, notes), descending };
    }),
  };
  const call =
    definition?.display?.(args, calledAs, clauses, notes.argumentTypes.get(node)) ??
    `${calledAs}(${args.join(', ')})`;
  const order = withinGroup?.map((key) => keyName(key, notes)).join(', ');
  return [
    call,
    order && !call.includes('WITHIN GROUP') ? `WITHIN GROUP (ORDER BY ${order})` : undefined,
    filter && `FILTER (WHERE ${expressionName(filter, notes)})`,
    over && `OVER (${windowName(over, definition, args, notes)})`,
  ]
    .filter((part) => part !== undefined)
    .join(' ');
}

function argumentNames(
  definition: FunctionDefinition | undefined,
  node: CallNode,
  notes: Notes,
): string[] {
  const given = definition ? arrangeArguments(definition, node) : node.args;
  const defaults = definition ? defaultsAfter(definition, given.length) : [];
  return [...given, ...defaults].map((body, i) => {
    const isBare = definition?.parameters[i]?.lambda && body.kind !== 'lambda';
    return expressionName(isBare ? { kind: 'lambda', parameters: ['_'], body } : body, notes);
  });
}

function keyName({ expression, descending, nullsFirst }: SortKeyNode, notes: Notes): string {
  const order = `${descending ? 'DESC' : 'ASC'} NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`;
  return `${expressionName(expression, notes)} ${order}`;
}

function windowName(
  window: WindowNode,
  definition: FunctionDefinition | undefined,
  args: readonly string[],
  notes: Notes,
): string {
  const partitionBy = window.partitionBy.map((key) => expressionName(key, notes));
  const orderBy = window.orderBy.map((key) => keyName(key, notes));
  const { frame } = window;
  const bounds = frame && [frame.start, frame.end].map((bound) => boundName(bound, notes));
  return [
    ...(partitionBy.length > 0 ? [`PARTITION BY ${partitionBy.join(', ')}`] : []),
    ...(orderBy.length > 0 ? [`ORDER BY ${orderBy.join(', ')}`] : []),
    bounds
      ? `${frame.unit.toUpperCase()} BETWEEN ${bounds.join(' AND ')}`
      : impliedFrameName(window, definition, args),
  ].join(' ');
}

function boundName(bound: FrameBoundNode, notes: Notes): string {
  switch (bound.kind) {
    case 'unboundedPreceding':
      return 'UNBOUNDED PRECEDING';
    case 'unboundedFollowing':
      return 'UNBOUNDED FOLLOWING';
    case 'currentRow':
      return 'CURRENT ROW';
    case 'preceding':
      return notes.labels.get(bound) ?? `${expressionName(bound.offset, notes)} PRECEDING`;
    case 'following':
      return `${expressionName(bound.offset, notes)} FOLLOWING`;
  }
}

function impliedFrameName(
  { orderBy }: WindowNode,
  definition: FunctionDefinition | undefined,
  args: readonly string[],
): string {
  if (definition?.kind === 'window' && definition.displayFrame)
    return definition.displayFrame(args);
  if (orderBy.length === 0) return 'ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING';
  const countsRows = definition?.kind === 'window' && !definition.takesFrame;
  return `${countsRows ? 'ROWS' : 'RANGE'} BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW`;
}
