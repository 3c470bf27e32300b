/** Aggregates that gather their values into an array or a string. */
import {
  arrayType,
  BINARY,
  comparatorFor,
  identityKey,
  STRING,
  VOID,
  type ArrayType,
  type Comparator,
  type DataType,
  type ListValue,
  type Value,
} from '@firesteel/columnar';
import { typeMismatch } from '../binding/errors';
import { byDefault } from '../binding/parameters';
import { containsMap, withoutNegativeZero } from '../collections/elements';
import type { AggregateDefinition, FunctionDefinition, OrderingKey } from '../definition';
import { joinBytes } from '../strings/bytes';
import { PerGroup, rowsType, type GroupState } from './accumulators/per-group';
import { aggregate, over, type AggregateContext, type Aggregation } from './declare';

class List implements GroupState {
  protected readonly values: Value[] = [];

  update(value: Value): void {
    this.values.push(value);
  }

  save(): ListValue {
    return [...this.values];
  }

  merge(values: ListValue): void {
    for (const value of values) this.values.push(value);
  }

  result(): Value {
    return this.save();
  }
}

/** The result is sorted, so that it does not depend on how the rows were partitioned. */
class DistinctValues implements GroupState {
  private readonly values = new Map<unknown, Value>();

  constructor(private readonly compare: Comparator) {}

  update(value: Value): void {
    this.values.set(identityKey(value), withoutNegativeZero(value));
  }

  save(): Value[] {
    return [...this.values.values()];
  }

  merge(values: ListValue): void {
    for (const value of values) this.values.set(identityKey(value), withoutNegativeZero(value));
  }

  result(): Value {
    return this.save().sort(this.compare);
  }
}

class DistinctElements extends DistinctValues {
  constructor(
    compare: Comparator,
    private readonly keepsNulls: boolean,
  ) {
    super(compare);
  }

  override update(elements: ListValue): void {
    this.merge(this.keepsNulls ? elements : elements.filter((element) => element !== null));
  }
}

/** Each entry is a row of the value and its ordering keys. */
class Concatenation extends List {
  constructor(
    private readonly compare: Comparator,
    private readonly join: (values: Value[]) => Value,
    private readonly keyCount: number,
  ) {
    super();
  }

  override update(value: Value, ...others: Value[]): void {
    if (value !== null) super.update([value, ...others.slice(others.length - this.keyCount)]);
  }

  override result(): Value {
    if (this.values.length === 0) return null;
    return this.join(this.values.toSorted(this.compare).map((row) => (row as ListValue)[0]));
  }
}

/** Orders rows by the keys that follow their first column. */
function byKeys(keys: readonly OrderingKey[]): Comparator {
  const comparators = keys.map((key) => comparatorFor(key.type));
  return (left, right) => {
    for (const [i, { descending, nullsFirst }] of keys.entries()) {
      const [a, b] = [(left as ListValue)[i + 1], (right as ListValue)[i + 1]];
      const order = comparators[i](a, b);
      const reverses = a === null || b === null ? !nullsFirst : descending;
      if (order !== 0) return reverses ? -order : order;
    }
    return 0;
  };
}

function bindListagg({ name, inputs, constants, clauses }: AggregateContext): Aggregation {
  const [type, delimiterType] = inputs;
  const delimiter = constants[1];
  if (delimiter !== null && delimiterType.kind !== type.kind) {
    const reason = `The values and the delimiter of \`${name}\` must both be STRING or both BINARY.`;
    throw typeMismatch('DATA_DIFF_TYPES', reason);
  }
  const keys = clauses.withinGroup ?? [];
  const join = (values: Value[]): Value =>
    type.kind === 'string'
      ? values.join((delimiter ?? '') as string)
      : joinBytes(values as Uint8Array[], (delimiter ?? undefined) as Uint8Array | undefined);
  const compare = byKeys(keys);
  return {
    returns: type,
    state: [rowsType([type, ...keys.map((key) => key.type)])],
    takesNulls: true,
    needsWholePartition: keys.length > 0,
    create: () => new PerGroup(() => new Concatenation(compare, join, keys.length)),
  };
}

function gathering(element: DataType, create: () => GroupState): Aggregation {
  const returns = arrayType(element);
  return { returns, state: [returns], neverNull: true, create: () => new PerGroup(create) };
}

function distinctOrder(name: string, type: DataType): Comparator {
  if (!containsMap(type)) return comparatorFor(type);
  throw typeMismatch('UNSUPPORTED_INPUT_TYPE', `\`${name}\` cannot tell maps apart.`);
}

/** Nulls are left out unless the call says RESPECT NULLS. */
function respectingNulls(name: string): Pick<AggregateDefinition, 'name' | 'clauses' | 'display'> {
  return {
    name,
    clauses: ['ignoreNulls'],
    display: ([value], _, clauses) =>
      `${name}(${value})${clauses?.ignoreNulls === false ? ' RESPECT NULLS' : ''}`,
  };
}

export const collectFunctions: readonly FunctionDefinition[] = [
  aggregate({
    ...respectingNulls('collect_list'),
    aliases: ['array_agg'],
    parameters: [{ name: 'expr', type: 'any' }],
    description: 'The values as an array. Nulls are left out, unless RESPECT NULLS follows.',
    examples: [{ sql: over('collect_list(x)', '9, NULL, 4, 9'), result: '[9, 4, 9]' }],
    orderSensitive: true,
    bind: ({ inputs, clauses }) => ({
      ...gathering(inputs[0], () => new List()),
      takesNulls: clauses.ignoreNulls === false,
    }),
  }),
  aggregate({
    ...respectingNulls('collect_set'),
    parameters: [{ name: 'expr', type: 'any' }],
    description: 'The distinct values as an array.',
    examples: [{ sql: over('collect_set(x)', '9, NULL, 4, 9'), result: '[4, 9]' }],
    ignoresDuplicates: true,
    bind({ name, inputs: [type], clauses }) {
      const compare = distinctOrder(name, type);
      const takesNulls = clauses.ignoreNulls === false;
      return { ...gathering(type, () => new DistinctValues(compare)), takesNulls };
    },
  }),
  aggregate({
    ...respectingNulls('collect_union'),
    parameters: [{ name: 'expr', type: 'array' }],
    description: 'The distinct elements of all the arrays, as one array.',
    examples: [{ sql: over('collect_union(x)', 'array(4, 6), array(6, 8)'), result: '[4, 6, 8]' }],
    ignoresDuplicates: true,
    bind({ name, inputs, clauses }) {
      const { element } = inputs[0] as ArrayType;
      const compare = distinctOrder(name, element);
      return gathering(element, () => new DistinctElements(compare, clauses.ignoreNulls === false));
    },
  }),
  aggregate({
    name: 'listagg',
    aliases: ['string_agg'],
    parameters: [
      { name: 'expr', type: [STRING, BINARY] },
      { name: 'delimiter', type: [STRING, BINARY], constant: true, ...byDefault(null, VOID) },
    ],
    description: 'The values that are not null, joined in the order of an optional WITHIN GROUP.',
    examples: [
      {
        sql: over(
          "listagg(x, '>') WITHIN GROUP (ORDER BY y)",
          "('mid', 2), ('end', 3), ('top', 1)",
        ),
        result: 'top>mid>end',
      },
    ],
    clauses: ['withinGroup'],
    orderSensitive: true,
    bind: bindListagg,
  }),
];
