/**
 * Which elements, values and fields inside a column can be null, for the schemas that users see.
 * The types in a plan say nothing reliable of that, as coercion passes it over, so it is traced
 * here from where each value is made. What is not known can be null.
 */
import { field, type DataType, type Field } from '@firesteel/columnar';
import type { AggregateCall, Call, Expression } from '../expression/nodes';
import { isNullable } from '../expression/properties';
import { refusingOverflow } from '../overflow';
import { remembered } from '../tree';
import type { AggregateItem, Assignment, Plan } from './nodes';
import { fieldsOf, neverNullColumns } from './nullability';
import { outputOf } from './output';
import { planTree } from './traverse';

type Slot = Pick<Field, 'type' | 'nullable'>;
type Trace = (expression: Expression) => Slot;
type Types = ReadonlyMap<number, DataType>;

/** These give arrays with no null in them. */
const WITHOUT_NULLS = new Set([
  'split',
  'sequence',
  'array_compact',
  'collect_list',
  'collect_set',
]);
/** These give some of the elements, or entries, of their first argument. */
const SELECTING = new Set([
  'array_distinct',
  'array_except',
  'array_remove',
  'array_sort',
  'filter',
  'map_filter',
  'require_value',
  'reverse',
  'slice',
  'sort_array',
  'first',
  'last',
  'min',
  'max',
]);
/** These give the elements of all their arguments. */
const COMBINING = new Set(['concat', 'array_union', 'map_concat']);

/** A plan's schema, with what is known of the nulls inside its columns. */
export function schemaOf(plan: Plan): Field[] {
  const types = refusingOverflow(() => tracedTypes(plan));
  const output = outputOf(plan);
  return fieldsOf(plan).map((each, i) => ({
    ...each,
    type: types.get(output[i].id) ?? loosened(each.type),
  }));
}

function isNested({ kind }: DataType): boolean {
  return kind === 'array' || kind === 'map' || kind === 'struct';
}

function loosened(type: DataType): DataType {
  return merged(type, []);
}

/** `shape`, in which a part can be null if it can in any of `sources`, or if there are none. */
function merged(shape: DataType, sources: readonly DataType[]): DataType {
  const part = (type: DataType, pick: (source: DataType) => Slot | undefined): Slot => {
    const slots = sources.map((source) => pick(source) ?? { type: loosened(type), nullable: true });
    return mergedSlot(type, slots);
  };
  const slot = (type: DataType, nullable = true): Slot => ({ type, nullable });
  switch (shape.kind) {
    case 'array':
      return arrayOf(
        part(shape.element, (it) =>
          it.kind === 'array' ? slot(it.element, it.containsNull) : undefined,
        ),
      );
    case 'map':
      return mapOf(
        part(shape.key, (it) => (it.kind === 'map' ? slot(it.key) : undefined)),
        part(shape.value, (it) =>
          it.kind === 'map' ? slot(it.value, it.valueContainsNull) : undefined,
        ),
      );
    case 'struct': {
      const fields = shape.fields.map(({ name, type }, i) => {
        return { name, ...part(type, (it) => (it.kind === 'struct' ? it.fields[i] : undefined)) };
      });
      return { kind: 'struct', fields };
    }
    default:
      return shape;
  }
}

function mergedSlot(shape: DataType, slots: readonly Slot[]): Slot {
  return {
    type: merged(
      shape,
      slots.map(({ type }) => type),
    ),
    nullable: slots.length === 0 || slots.some(({ nullable }) => nullable),
  };
}

function arrayOf({ type, nullable }: Slot): DataType {
  return { kind: 'array', element: type, containsNull: nullable };
}

function mapOf(key: Slot, value: Slot): DataType {
  return { kind: 'map', key: key.type, value: value.type, valueContainsNull: value.nullable };
}

/** The type of a value that is one of several. A bare null has no parts, so it does not count. */
function either(shape: DataType, choices: readonly Expression[], trace: Trace): DataType {
  const values = choices.filter((each) => each.kind !== 'literal' || each.value !== null);
  return merged(
    shape,
    values.map((each) => trace(each).type),
  );
}

function traceCall(type: DataType, { name, args }: Call | AggregateCall, trace: Trace): DataType {
  if (SELECTING.has(name)) return either(type, args.slice(0, 1), trace);
  if (COMBINING.has(name)) return either(type, args, trace);
  const seconds = (): Slot[] => args.filter((_, i) => i % 2 === 1).map(trace);
  if (type.kind === 'struct' && name === 'make_struct') {
    const fields = seconds().map((each, i) => field(type.fields[i].name, each.type, each.nullable));
    return { ...type, fields };
  }
  if (type.kind === 'map' && name === 'map')
    return mapOf(mergedSlot(type.key, []), mergedSlot(type.value, seconds()));
  if (type.kind !== 'array') return loosened(type);
  if (name === 'array')
    return arrayOf({
      ...mergedSlot(type.element, args.map(trace)),
      ...(args.length === 0 && { nullable: false }),
    });
  if (name === 'array_repeat') return arrayOf(trace(args[0]));
  if (!WITHOUT_NULLS.has(name)) return loosened(type);
  return arrayOf({
    type: either(type.element, name.startsWith('collect') ? args : [], trace),
    nullable: false,
  });
}

function tracerOver(types: Types, neverNull: ReadonlySet<number>): Trace {
  const trace: Trace = (node) => ({ type: typeOf(node), nullable: isNullable(node, neverNull) });

  function typeOf(node: Expression): DataType {
    if (!isNested(node.type)) return node.type;
    switch (node.kind) {
      case 'column':
        return types.get(node.id) ?? loosened(node.type);
      case 'call':
        return traceCall(node.type, node, trace);
      case 'cast':
        return node.mode === 'try' ? loosened(node.type) : either(node.type, [node.operand], trace);
      case 'case':
        return either(node.type, [...node.branches.map(({ then }) => then), node.otherwise], trace);
      case 'coalesce':
        return either(node.type, node.operands, trace);
      case 'field': {
        const struct = typeOf(node.operand);
        return struct.kind === 'struct' ? struct.fields[node.index].type : loosened(node.type);
      }
      default:
        return loosened(node.type);
    }
  }
  return trace;
}

/** The types of a plan's nested columns, by id. It may hold those of other columns too. */
const tracedTypes = remembered((plan: Plan): Types => {
  const output = outputOf(plan);
  if (!output.some(({ type }) => isNested(type))) return new Map();
  if (plan.kind === 'scan') {
    return new Map(output.map(({ id }, i) => [id, plan.relation.fields[plan.fields[i]].type]));
  }
  const inputs = planTree.children(plan);
  const types = new Map(inputs.flatMap((input) => [...tracedTypes(input)]));
  const known = plan.kind === 'extend' ? [plan] : inputs;
  const trace = tracerOver(types, known.length === 1 ? neverNullColumns(known[0]) : new Set());
  for (const item of itemsOf(plan)) {
    const { id, type } = item.column;
    if (!isNested(type)) continue;
    types.set(id, 'call' in item ? traceCall(type, item.call, trace) : trace(item.expression).type);
  }
  output.forEach(({ id, type }, index) => {
    const sources = isNested(type) && sourcesAt(plan, index);
    if (sources) types.set(id, either(type, sources, trace));
  });
  return types;
});

function itemsOf(plan: Plan): readonly (Assignment | AggregateItem)[] {
  if (plan.kind === 'aggregate') return [...plan.keys, ...plan.aggregates];
  return 'items' in plan ? plan.items : [];
}

/** For a node whose columns line up by position with something, what stands at one position. */
function sourcesAt(plan: Plan, index: number): Expression[] | undefined {
  if (plan.kind === 'values') return plan.rows.map((row) => row[index]);
  if (plan.kind === 'expand') return plan.projections.map((row) => row[index]);
  if (plan.kind !== 'setOperation' && plan.kind !== 'shared') return undefined;
  return planTree.children(plan).map((input) => outputOf(input)[index]);
}
