/** Aggregates whose result is one of their inputs, or a few of them. */
import { SparkError } from '@firesteel/base';
import {
  arrayType,
  BOOLEAN,
  comparatorFor,
  INT,
  layoutOf,
  type DataType,
  type ListValue,
  type Value,
} from '@firesteel/columnar';
import { expectOrderable } from '../binding/declare';
import { displayFirst, expectAtLeast, outOfRange, type Documentation } from '../binding/parameters';
import type { Accumulator, AggregateDefinition, FunctionDefinition } from '../definition';
import {
  DoubleExtremes,
  ExactExtremes,
  StringExtremes,
  type Direction,
} from './accumulators/extremes';
import { PerGroup, rowsType, type GroupState } from './accumulators/per-group';
import { Folds, Picks } from './accumulators/values';
import { aggregate, over, type AggregateContext, type Aggregation } from './declare';

function extremesFor(type: DataType, direction: Direction): Accumulator {
  const layout = layoutOf(type);
  if (layout === 'int' || layout === 'exact') return new ExactExtremes(direction);
  if (layout === 'double') return new DoubleExtremes(direction);
  if (layout === 'string') return new StringExtremes(direction);
  const compare = comparatorFor(type);
  return new Folds((best, next) => (compare(next, best) * direction > 0 ? next : best));
}

function extreme(direction: Direction, documentation: Documentation): AggregateDefinition {
  return aggregate({
    ...documentation,
    parameters: [{ name: 'expr', type: 'any' }],
    ignoresDuplicates: true,
    bind({ name, inputs: [type] }) {
      expectOrderable(name, type);
      const create = (): Accumulator => extremesFor(type, direction);
      return { returns: type, state: [type], takesUtf8: true, create };
    },
  });
}

/** Whether nulls are skipped, by IGNORE NULLS or by a last argument that says so. */
export function skipsNulls(name: string, flag: Value | undefined, clause?: boolean): boolean {
  if (flag === undefined || typeof flag === 'boolean') return clause ?? flag ?? false;
  throw new SparkError(
    'INVALID_PARAMETER_VALUE.BOOLEAN',
    `The \`ignoreNulls\` of \`${name}\` must be true or false.`,
  );
}

function pick(keepsLast: boolean, documentation: Documentation): AggregateDefinition {
  return aggregate({
    ...documentation,
    parameters: [
      { name: 'expr', type: 'any' },
      { name: 'ignoreNulls', type: 'any', optional: true, constant: true },
    ],
    clauses: ['ignoreNulls'],
    orderSensitive: true,
    display: displayFirst(1),
    bind: ({ name, inputs: [type], constants, clauses }) => ({
      returns: type,
      state: [type, BOOLEAN],
      takesNulls: !skipsNulls(name, constants[1], clauses.ignoreNulls),
      takesUtf8: true,
      create: () => new Picks(keepsLast),
    }),
  });
}

const MAX_LEADERS = 100_000;

/** The values with the best keys. Without a `limit` it gives one value, and the last of a tie. */
class Leaders implements GroupState {
  private rows: ListValue[] = [];

  constructor(
    private readonly compare: (a: ListValue, b: ListValue) => number,
    private readonly limit: number | undefined,
  ) {}

  update(value: Value, key: Value): void {
    if (key === null) return;
    const row = [value, key];
    if (this.limit !== undefined) {
      if (this.rows.push(row) > 2 * this.limit) this.rows = this.save();
    } else if (this.rows.length === 0 || this.compare(row, this.rows[0]) <= 0) {
      this.rows[0] = row;
    }
  }

  save(): ListValue[] {
    return this.rows.toSorted(this.compare).slice(0, this.limit);
  }

  merge(rows: ListValue[]): void {
    for (const [value, key] of rows) this.update(value, key);
  }

  result(): Value {
    const values = this.save().map(([value]) => value);
    if (values.length === 0) return null;
    return this.limit === undefined ? values[0] : values;
  }
}

function bindLeaders(context: AggregateContext, direction: Direction): Aggregation {
  const { name, inputs, constants } = context;
  const [value, key, count] = inputs;
  expectOrderable(name, key);
  const limit = count ? expectAtLeast(name, 'k', constants[2], 1) : undefined;
  if (limit && limit > MAX_LEADERS) throw outOfRange(name, 'k', `at most ${MAX_LEADERS}`, limit);
  const compareKeys = comparatorFor(key);
  const compare = (a: ListValue, b: ListValue): number => direction * compareKeys(b[1], a[1]);
  return {
    returns: count ? arrayType(value) : value,
    state: [rowsType([value, key])],
    takesNulls: true,
    create: () => new PerGroup(() => new Leaders(compare, limit)),
  };
}

function extremeBy(direction: Direction, documentation: Documentation): AggregateDefinition {
  return aggregate({
    ...documentation,
    parameters: [
      { name: 'x', type: 'any' },
      { name: 'y', type: 'any' },
      { name: 'k', type: INT, optional: true, constant: true },
    ],
    bind: (context) => bindLeaders(context, direction),
  });
}

const PRICES = "('fig', 7), ('pear', 2), ('plum', 4)";

export const pickFunctions: readonly FunctionDefinition[] = [
  extreme(-1, {
    name: 'min',
    description: 'The least value.',
    examples: [{ sql: over('min(x)', "'pear', 'fig', NULL"), result: 'fig' }],
  }),
  extreme(1, {
    name: 'max',
    description: 'The greatest value. NaN is greater than any other number.',
    examples: [{ sql: over('max(x)', '-4, 12, 7'), result: '12' }],
  }),
  extremeBy(-1, {
    name: 'min_by',
    description: 'The `x` of the row with the least `y`, or an array of those of the `k` least.',
    examples: [{ sql: over('min_by(x, y)', PRICES), result: 'pear' }],
  }),
  extremeBy(1, {
    name: 'max_by',
    description:
      'The `x` of the row with the greatest `y`, or an array of those of the `k` greatest.',
    examples: [{ sql: over('max_by(x, y, 2)', PRICES), result: '[fig, plum]' }],
  }),
  pick(false, {
    name: 'first',
    aliases: ['first_value'],
    description: "The first row's value, or with `ignoreNulls` the first that is not null.",
    examples: [{ sql: over('first(x), first(x) IGNORE NULLS', 'NULL, 8, 9'), result: 'NULL | 8' }],
  }),
  pick(true, {
    name: 'last',
    aliases: ['last_value'],
    description: "The last row's value, or with `ignoreNulls` the last that is not null.",
    examples: [{ sql: over('last(x, true)', '8, 9, NULL'), result: '9' }],
  }),
  pick(false, {
    name: 'any_value',
    description: "Some row's value. With `ignoreNulls`, it is null only if all are.",
    examples: [{ sql: over('any_value(x, true)', 'NULL, 8'), result: '8' }],
  }),
];
