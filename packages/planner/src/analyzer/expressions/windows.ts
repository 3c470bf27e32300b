/** OVER clauses and their frames. */
import { SparkError, unsupported } from '@firesteel/base';
import {
  comparatorFor,
  isNumeric,
  isOrderable,
  sameType,
  type DataType,
} from '@firesteel/columnar';
import {
  comparisonType,
  expectOrderable,
  isAnsiInterval,
  sqlTypeName,
  typeMismatch,
  type AggregateDefinition,
  type WindowDefinition,
} from '@firesteel/functions';
import { newColumn } from '../../expression/build';
import type { AggregateCall, Expression, Literal, SortKey } from '../../expression/nodes';
import type { FrameBound } from '../../plan/nodes';
import type { ExpressionNode, FrameBoundNode, WindowFrameNode, WindowNode } from '../../syntax';
import { Builder } from './builder';
import { fold } from './constants';
import { operandsOfCall } from './deferrals';
import { expressionName } from './naming';
import { resolveExpression, resolveSortKeys } from './resolve';

type OffsetBound = Extract<FrameBoundNode, { offset: ExpressionNode }>;

const INTERVAL_KINDS: readonly DataType['kind'][] = ['interval', 'yearMonth', 'dayTime'];

/** The types of offset that suit each type of key that is no number. */
const OFFSET_KINDS: Partial<Record<DataType['kind'], readonly DataType['kind'][]>> = {
  date: ['int', 'yearMonth', 'dayTime'],
  timestamp: INTERVAL_KINDS,
  timestamp_ntz: INTERVAL_KINDS,
  yearMonth: ['yearMonth'],
  dayTime: ['dayTime'],
};

export function deferWindow(
  definition: AggregateDefinition | WindowDefinition,
  call: AggregateCall,
  type: DataType,
  over: WindowNode,
  { site, place }: Builder,
): Expression {
  const partitionBy = over.partitionBy.map((key) => resolveExpression(key, site));
  const orderBy = resolveSortKeys(over.orderBy, site);
  const keys = [...partitionBy, ...orderBy.map((key) => key.expression)];
  for (const key of orderBy) expectOrderable('ORDER BY', key.expression.type);
  const unordered = partitionBy.find(({ type }) => !isOrderable(type));
  if (unordered) {
    const reason = `A window cannot be partitioned by ${sqlTypeName(unordered.type)}.`;
    throw new SparkError('EXPRESSION_TYPE_IS_NOT_ORDERABLE', reason);
  }
  checkCall(definition, call, over);
  const inner = site.deferrals.directlyIn([...operandsOfCall(call), ...keys]);
  if (site.aliases && inner.some(({ kind }) => kind === 'value')) {
    throw unsupported(
      'LATERAL_COLUMN_ALIAS_IN_WINDOW',
      'A window function cannot take an alias from its own select list. Use a subquery.',
    );
  }
  const [start, end] = resolveFrame(over.frame, orderBy, new Builder(site, place));
  const column = newColumn(call.name, type);
  const window = { kind: 'window', call, partitionBy, orderBy, start, end } as const;
  site.deferrals.add(window, [column], place.position);
  return column;
}

function checkCall(
  definition: AggregateDefinition | WindowDefinition,
  { name, distinct }: AggregateCall,
  { orderBy, frame }: WindowNode,
): void {
  if (distinct) {
    throw new SparkError(
      'DISTINCT_WINDOW_FUNCTION_UNSUPPORTED',
      'A window function cannot take DISTINCT. To count values, use `size(collect_set(...))`.',
    );
  }
  if (definition.kind === 'aggregate') return;
  if (orderBy.length === 0) {
    const reason = `The window of \`${name}\` needs an ORDER BY.`;
    throw new SparkError('WINDOW_FUNCTION_FRAME_NOT_ORDERED', reason);
  }
  const isRunning = frame?.start.kind === 'unboundedPreceding' && frame.end.kind === 'currentRow';
  if (frame && !definition.takesFrame && !isRunning) {
    const reason = `\`${name}\` has a frame of its own. Leave out ROWS or RANGE.`;
    throw new SparkError('WINDOW_FUNCTION_AND_FRAME_MISMATCH', reason);
  }
}

export function isWhole(frame: WindowFrameNode | undefined): boolean {
  return (
    !frame || (frame.start.kind === 'unboundedPreceding' && frame.end.kind === 'unboundedFollowing')
  );
}

function resolveFrame(
  frame: WindowFrameNode | undefined,
  orderBy: readonly SortKey[],
  builder: Builder,
): FrameBound[] {
  if (!frame) return [{ kind: 'unbounded' }, { kind: orderBy.length > 0 ? 'peers' : 'unbounded' }];
  const { unit, start, end } = frame;
  if (start.kind === 'unboundedFollowing' || end.kind === 'unboundedPreceding') {
    throw typeMismatch('SPECIFIED_WINDOW_FRAME_INVALID_BOUND', 'The frame ends before it starts.');
  }
  const offsets = [start, end].map((bound) => {
    return 'offset' in bound ? resolveOffset(bound, unit, orderBy, builder) : undefined;
  });
  checkOrder(offsets);

  if (unit === 'range' && !isWhole(frame) && orderBy.length === 0) throw rangeWithoutOrder();
  return [start, end].map((bound, i): FrameBound => {
    const offset = offsets[i];
    if (!offset && bound.kind !== 'currentRow') return { kind: 'unbounded' };
    if (unit === 'rows') return { kind: 'rows', offset: Number(offset?.value ?? 0) };
    return offset ? valueBound(offset, orderBy[0], builder) : { kind: 'peers' };
  });
}

/** An offset along the window's order: negative for PRECEDING. */
function resolveOffset(
  bound: OffsetBound,
  unit: WindowFrameNode['unit'],
  orderBy: readonly SortKey[],
  builder: Builder,
): Literal {
  const { kind, offset: node } = bound;
  const { context } = builder.site;
  const written = fold(resolveExpression(node, builder.site), context);
  if (!written) {
    const reason = "A frame's offset must be a constant.";
    throw new SparkError('INVALID_SQL_SYNTAX.INVALID_WINDOW_FRAME_BOUND', reason);
  }
  const offset = unit === 'rows' ? written : inUnitsOfKey(written, orderBy, builder);
  const { type } = offset;
  const isSpan = isNumeric(type) || INTERVAL_KINDS.includes(type.kind);
  if ((unit === 'rows' ? type.kind !== 'int' : !isSpan) || written.value === null) {
    const wanted = unit === 'rows' ? 'an INT' : 'a number or an interval';
    const found = written.value === null ? 'null' : sqlTypeName(type);
    const reason = `The offset of a ${unit.toUpperCase()} frame must be ${wanted}, not ${found}.`;
    throw typeMismatch('SPECIFIED_WINDOW_FRAME_UNACCEPTED_TYPE', reason);
  }
  if (kind === 'preceding' && !sameType(type, written.type)) {
    context.labels.set(bound, `(- ${expressionName(node, context)}) FOLLOWING`);
  }
  return fold(kind === 'preceding' ? builder.call('negative', offset) : offset, context)!;
}

/** A number is cast to the key's type, but days that are added to a date stay an INT. */
function inUnitsOfKey(offset: Literal, orderBy: readonly SortKey[], builder: Builder): Expression {
  if (orderBy.length === 0) throw rangeWithoutOrder();
  if (orderBy.length > 1) {
    const reason = 'A RANGE frame with an offset needs an ORDER BY of just one key.';
    throw typeMismatch('RANGE_FRAME_MULTI_ORDER', reason);
  }
  const { type } = orderBy[0].expression;
  const isCastable = isNumeric(offset.type) || offset.type.kind === 'string';
  if (isNumeric(type) && (isCastable || isAnsiInterval(offset.type)))
    return builder.cast(offset, type);
  const isMeasurable = isNumeric(type) || OFFSET_KINDS[type.kind];
  if (!isMeasurable || !(isCastable || INTERVAL_KINDS.includes(offset.type.kind))) {
    const reason = `No RANGE of ${sqlTypeName(type)} has a length of ${sqlTypeName(offset.type)}.`;
    throw typeMismatch('SPECIFIED_WINDOW_FRAME_UNACCEPTED_TYPE', reason);
  }
  const isWholeDays = offset.type.kind !== 'dayTime' || offset.type.to === 'day';
  if (
    OFFSET_KINDS[type.kind]?.includes(offset.type.kind) &&
    (type.kind !== 'date' || isWholeDays)
  ) {
    return offset;
  }
  throw typeMismatch(
    'RANGE_FRAME_INVALID_TYPE',
    `An offset of ${sqlTypeName(offset.type)} does not suit a key of ${sqlTypeName(type)}.`,
  );
}

function checkOrder([start, end]: readonly (Literal | undefined)[]): void {
  if (!start || !end || start.type.kind === 'interval') return;
  if (start.type.kind !== end.type.kind) {
    const reason = "The frame's two offsets must have the same type.";
    throw typeMismatch('SPECIFIED_WINDOW_FRAME_DIFF_TYPES', reason);
  }
  if (comparatorFor(start.type)(start.value, end.value) > 0) {
    const reason = 'The frame ends before it starts.';
    throw typeMismatch('SPECIFIED_WINDOW_FRAME_WRONG_COMPARISON', reason);
  }
}

function valueBound(offset: Literal, key: SortKey, builder: Builder): FrameBound {
  const value = builder.call(key.descending ? '-' : '+', key.expression, offset);
  const type = comparisonType('RANGE', key.expression.type, value.type);
  return {
    kind: 'value',
    key: builder.coerce(key.expression, type),
    value: builder.coerce(value, type),
  };
}

function rangeWithoutOrder(): SparkError {
  return typeMismatch('RANGE_FRAME_WITHOUT_ORDER', 'A RANGE frame needs an ORDER BY.');
}
