import { SparkError } from '@firesteel/base';
import { Options } from '@firesteel/functions';
import { missingOption } from '../connectors/options';
import { addressOf, CONNECTION_OPTIONS, type Address } from './address';

// prettier-ignore
const OPTIONS = [
  ...CONNECTION_OPTIONS,
  'url', 'dbtable', 'query', 'queryTimeout', 'sessionInitStatement', 'numPartitions',
  'partitionColumn', 'lowerBound', 'upperBound', 'predicates', 'customSchema', 'preferTimestampNTZ',
  'pushDownPredicate', 'pushDownLimit',
  'truncate', 'createTableOptions', 'createTableColumnTypes', 'stagingSchema',
  // The URL settles the driver, and rows always stream in pieces of a bounded size.
  'driver', 'fetchsize', 'batchsize',
];

export function jdbcOptions(values: ReadonlyMap<string, string>): [Options, Address] {
  const options = new Options(values, OPTIONS, 'jdbc');
  const url = options.text('url');
  if (url === undefined) throw missingOption('jdbc', '`url`');
  const [table, query] = [options.text('dbtable'), options.text('query')];
  if (!table?.trim() && !query?.trim()) throw missingOption('jdbc', '`dbtable` or `query`');
  if (table !== undefined && query !== undefined) throw conflict('`dbtable` or `query`');
  return [options, addressOf(url, options)];
}

export function conflict(choice: string): SparkError {
  return new SparkError('INVALID_OPTIONS.CONFLICTING_OPTIONS', `Give ${choice}, but not both.`);
}
