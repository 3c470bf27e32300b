/** Splitting a read between tasks. */
import { SparkError } from '@firesteel/base';
import { BIGINT, isNumeric, toExact, type DataType, type Exact } from '@firesteel/columnar';
import {
  fitsLong,
  invalidOption,
  parseDate,
  parseTimestamp,
  parseTimestampNtz,
  type Environment,
  type Options,
} from '@firesteel/functions';
import { columnNamed, sqlName } from '../connectors/columns';
import { missingOption, wholeOption } from '../connectors/options';
import type { SqlColumn } from './dialect';
import { conflict } from './options';

/** The rows of one task. The first range takes the nulls too, and the outer ones have no end. */
export type Share =
  | { readonly kind: 'all' }
  | { readonly kind: 'predicate'; readonly sql: string }
  | {
      readonly kind: 'range';
      readonly column: SqlColumn;
      readonly type: DataType;
      readonly from?: Exact;
      readonly below?: Exact;
    };

const RANGE_OPTIONS = ['partitionColumn', 'lowerBound', 'upperBound'];

function predicatesOf(text: string): Share[] {
  let list: unknown;
  try {
    list = JSON.parse(text);
  } catch {
    // The error below says what is expected.
  }
  if (Array.isArray(list) && list.length > 0 && list.every((each) => typeof each === 'string')) {
    return list.map((sql) => ({ kind: 'predicate', sql }));
  }
  throw invalidOption('predicates', text, 'a list of one or more conditions');
}

function boundType({ name, stored }: SqlColumn): DataType {
  if (isNumeric(stored)) return BIGINT;
  if (stored.kind === 'date' || stored.kind.startsWith('timestamp')) return stored;
  throw new SparkError(
    'INVALID_PARTITION_COLUMN_DATA_TYPE',
    `\`${name}\` is ${sqlName(stored)}. Partition by a numeric, date or timestamp column, or give predicates.`,
  );
}

function parseBound(text: string, { kind }: DataType, timeZone: string): Exact | undefined {
  if (kind === 'date') return parseDate(text);
  if (kind === 'timestamp') return parseTimestamp(text, timeZone);
  if (kind === 'timestamp_ntz') return parseTimestampNtz(text);
  return /^\s*[+-]?\d+\s*$/.test(text) && fitsLong(BigInt(text)) ? BigInt(text) : undefined;
}

function rangesOf(options: Options, column: SqlColumn, count: number, timeZone: string): Share[] {
  const type = boundType(column);
  const [lower, upper] = ['lowerBound', 'upperBound'].map((name) => {
    const bound = parseBound(options.text(name)!, type, timeZone);
    if (bound === undefined) throw invalidOption(name, options.text(name)!, `a ${sqlName(type)}`);
    return BigInt(bound);
  });
  if (lower > upper)
    throw invalidOption('lowerBound', options.text('lowerBound')!, 'at most `upperBound`');
  const tasks = Math.min(count, Number(upper - lower));
  if (tasks <= 1) return [{ kind: 'all' }];
  const edge = (index: number): Exact | undefined => {
    if (index === 0 || index === tasks) return undefined;
    return toExact(lower + ((upper - lower) * BigInt(index)) / BigInt(tasks));
  };
  return Array.from({ length: tasks }, (_, index) => {
    return { kind: 'range', column, type, from: edge(index), below: edge(index + 1) };
  });
}

export function sharesOf(
  options: Options,
  columns: readonly SqlColumn[],
  { timeZone }: Environment,
): Share[] {
  const predicates = options.text('predicates');
  const count = wholeOption(options, 'numPartitions');
  const missing = RANGE_OPTIONS.filter((name) => options.text(name) === undefined);
  if (missing.length === RANGE_OPTIONS.length) {
    return predicates === undefined ? [{ kind: 'all' }] : predicatesOf(predicates);
  }
  if (predicates !== undefined) throw conflict('a partition column or predicates');
  if (missing.length > 0 || count === undefined) {
    throw missingOption('A partitioned read', `\`${missing[0] ?? 'numPartitions'}\``);
  }
  const name = options.text('partitionColumn')!.replace(/^(["`])(.*)\1$/s, '$2');
  return rangesOf(options, columnNamed(columns, name, 'the table'), count, timeZone);
}
