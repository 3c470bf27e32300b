/** What can be null in the value of an expression, as Spark would report it. */
import { INT, isIntegral, isNumeric, sameType, type DataType } from '@firesteel/columnar';
import { commonType } from '@firesteel/functions';
import type { AggregateCall, Call, Cast, Expression, Lambda } from '../expression/nodes';
import { isNullable, propertiesOf } from '../expression/properties';
import { expressionTree } from '../expression/traverse';
import { loosened, merged, partsOf, slotOfValues, withParts, type Slot } from './slots';

/** Columns by id. */
export type Slots = Map<number, Slot>;

function names(list: string): ReadonlySet<string> {
  return new Set(list.split(' '));
}

/** These give arrays with no null in them. */
const WITHOUT_NULLS = names('split sequence array_compact collect_list collect_set');
/** These give their first argument, or some of its elements or entries. */
const SELECTING = names(
  'array_distinct array_except array_remove array_sort filter map_filter require_value reverse slice sort_array first last min max',
);
/** These give the elements of all their arguments. */
const COMBINING = names('concat array_union map_concat');
/** These are null only if this argument is. */
const NULL_WITH = new Map([
  ['concat_ws', 0],
  ['format_string', 0],
  ['array_repeat', 1],
]);
/** These are null only if all their arguments are. */
const SKIPPING_NULLS = names('greatest least');
/** Spark says that these can be null, as they can with ANSI mode off. */
const SAID_NULLABLE = names(
  '/ % div pmod round bround ceil floor sqrt cbrt exp expm1 sin cos tan asin acos atan sinh cosh tanh degrees radians signum rint',
);

const NO_COLUMNS: ReadonlySet<number> = new Set();

export function traceExpression(node: Expression, columns: Slots): Slot {
  const trace = (operand: Expression): Slot => traceExpression(operand, columns);
  switch (node.kind) {
    case 'column':
      return columns.get(node.id) ?? loosened(node.type);
    case 'literal':
      return slotOfValues(node.type, [node.value]);
    case 'field': {
      const struct = trace(node.operand);
      const { type, nullable } = partsOf(struct.type)[node.index] ?? loosened(node.type);
      return { type, nullable: nullable || struct.nullable };
    }
    case 'case': {
      const [{ when, then }] = node.branches;
      // As when a struct is rebuilt only if it is not null.
      const isSure =
        when.kind === 'not' &&
        when.operand.kind === 'isNull' &&
        !trace(when.operand.operand).nullable;
      const results = isSure ? [then] : [...node.branches.map((it) => it.then), node.otherwise];
      return merged(node.type, results.map(trace));
    }
    case 'coalesce': {
      const operands = node.operands.map(trace);
      return { ...merged(node.type, operands), nullable: operands.every((it) => it.nullable) };
    }
    case 'cast':
      return traceCast(node, trace(node.operand));
    case 'call':
      return traceCall(node, columns);
    case 'lambda':
      return { type: node.type, nullable: false };
    case 'isNull':
    case 'subquery':
      return { ...loosened(node.type), nullable: isNullable(node, NO_COLUMNS) };
    default: {
      const isNeverNull = node.kind === 'compare' && propertiesOf(node).neverNull;
      const nullable =
        !isNeverNull && expressionTree.children(node).some((it) => trace(it).nullable);
      return { type: node.type, nullable };
    }
  }
}

function traceCast({ type, mode }: Cast, operand: Slot): Slot {
  if (mode === 'try') return loosened(type);
  const cast = merged(type, [operand]);
  return mayNotFit(operand.type, type) ? { ...cast, nullable: true } : cast;
}

/** Spark says that such a cast can be null, although it fails instead. */
function mayNotFit(from: DataType, to: DataType): boolean {
  if (from.kind === 'string') return to.kind !== 'string' && to.kind !== 'binary';
  if (to.kind === 'decimal' && isNumeric(from))
    return !sameType(commonType([from, to]) ?? from, to);
  return isIntegral(to) && isNumeric(from) && !isIntegral(from);
}

function isCallNullable(call: Call, name: string, args: readonly Slot[]): boolean {
  const deciding = NULL_WITH.get(name);
  if (deciding !== undefined) return args[deciding].nullable;
  if (SKIPPING_NULLS.has(name)) return args.every(({ nullable }) => nullable);
  const { neverNull, takesNulls, returnsNull } = propertiesOf(call);
  if (neverNull) return false;
  return (
    takesNulls || returnsNull || SAID_NULLABLE.has(name) || args.some(({ nullable }) => nullable)
  );
}

function traceCall(call: Call, columns: Slots): Slot {
  const args = call.args.map((each) => traceExpression(each, columns));
  const name = call.definition ? '' : call.name;
  const nullable = isCallNullable(call, name, args);
  if (name !== 'transform') return { type: resultType(name, call.type, args), nullable };
  const { parameters, body } = call.args[1] as Lambda;
  const inputs = [...partsOf(args[0].type), { type: INT, nullable: false }];
  parameters.forEach(({ id, type }, i) =>
    columns.set(id, args[0].type.kind === 'array' ? inputs[i] : loosened(type)),
  );
  return { type: withParts(call.type, [traceExpression(body, columns)]), nullable };
}

export function aggregateType(call: AggregateCall, type: DataType, columns: Slots): DataType {
  const args = call.args.map((each) => traceExpression(each, columns));
  return resultType(call.definition ? '' : call.name, type, args);
}

function resultType(name: string, type: DataType, args: readonly Slot[]): DataType {
  const parts = partsOf(type);
  if (parts.length === 0) return type;
  if (SELECTING.has(name)) return merged(type, args.slice(0, 1)).type;
  if (COMBINING.has(name)) return merged(type, args).type;
  const values = args.filter((_, i) => i % 2 === 1);
  if (name === 'make_struct') return withParts(type, values);
  if (name === 'map')
    return withParts(type, [loosened(parts[0].type), merged(parts[1].type, values)]);
  if (name === 'array') return withParts(type, [merged(parts[0].type, args)]);
  if (name === 'array_repeat') return withParts(type, [args[0]]);
  if (!WITHOUT_NULLS.has(name)) return loosened(type).type;
  const element = name.startsWith('collect') ? args[0] : loosened(parts[0].type);
  return withParts(type, [{ ...element, nullable: false }]);
}
