import { SparkError, unsupported } from '@firesteel/base';
import { portable } from '@firesteel/closure';
import { valueAt, type Batch, type DataType, type Field } from '@firesteel/columnar';
import type { Environment } from '@firesteel/functions';
import { batchCaster, columnNamed, expectStorable } from '../connectors/columns';
import type { Writer, WriterRequest } from '../connectors/connector';
import { alreadyExists } from '../connectors/failures';
import { wholeOption } from '../connectors/options';
import { doubleQuoted } from '../jdbc/dialect';
import { loadDriver, Session, tableSql } from './client';
import { cassandraOptions, consistencyOf, NAMES, type Cluster } from './options';
import { describeTable, type CqlColumn, type CqlTable } from './table';
import { resized } from './types';
import { cqlWriter } from './values';

interface WritePlan {
  readonly cluster: Cluster;
  readonly statement: string;
  readonly columns: readonly CqlColumn[];
  /** The types of the DataFrame's columns. */
  readonly types: readonly DataType[];
  readonly consistency: number;
  readonly concurrency: number;
  readonly ignoresNulls: boolean;
  readonly environment: Environment;
}

/** Calls `work` for each index, with a bound on the calls under way. A failure stops new ones. */
async function inParallel(
  count: number,
  concurrency: number,
  work: (index: number) => Promise<unknown>,
): Promise<void> {
  let next = 0;
  const failures: unknown[] = [];
  async function lane(): Promise<void> {
    try {
      while (next < count && failures.length === 0) await work(next++);
    } catch (error) {
      failures.push(error);
    }
  }
  await Promise.all(Array.from({ length: Math.min(count, concurrency) }, lane));
  if (failures.length > 0) throw failures[0];
}

/** An INSERT replaces the row with its key, so a repeated one adds nothing. */
const writeRows = portable('sources.writeCassandraRows', (plan: WritePlan) => {
  return (batches: AsyncIterable<Batch>): Promise<void> => {
    const { statement, columns, consistency } = plan;
    const cast = batchCaster(
      plan.types,
      columns.map(({ type }) => type.sqlType),
      plan.environment,
      'store',
    );
    const writers = columns.map(({ name, type }) => cqlWriter(type, name));
    const absent = plan.ignoresNulls ? loadDriver().types.unset : null;
    return Session.use(plan.cluster, async (session) => {
      for await (const batch of batches) {
        const vectors = cast(batch).columns;
        await inParallel(batch.length, plan.concurrency, (row) => {
          const values = writers.map(
            (write, index) => write(valueAt(vectors[index], row)) ?? absent,
          );
          return session.execute(statement, values, { consistency });
        });
      }
    });
  };
});

/** Structs go by position, so their fields must be in the user type's order. */
function expectSameOrder(given: DataType, stored: DataType, column: CqlColumn): void {
  if (given.kind === 'array' && stored.kind === 'array')
    expectSameOrder(given.element, stored.element, column);
  if (given.kind === 'map' && stored.kind === 'map')
    expectSameOrder(given.value, stored.value, column);
  if (given.kind !== 'struct' || stored.kind !== 'struct') return;
  const names = stored.fields.map(({ name }) => name.toLowerCase());
  given.fields.forEach(({ name, type }, index) => {
    const place = names.indexOf(name.toLowerCase());
    if (place < 0 || place === index)
      return expectSameOrder(type, stored.fields[index].type, column);
    const reason = `Give the fields of \`${column.name}\` in the table's order: ${names.join(', ')}.`;
    throw new SparkError('INCOMPATIBLE_DATA_FOR_TABLE.UNEXPECTED_COLUMN_NAME', reason);
  });
}

function matchColumns(
  fields: readonly Field[],
  { columns, primaryKey, cluster }: CqlTable,
): CqlColumn[] {
  const matched = fields.map((given) => {
    const found = columnNamed(columns, given.name, tableSql(cluster));
    if (found.type.name === 'counter') {
      throw unsupported(
        'CASSANDRA_COUNTER',
        `\`${found.name}\` is a counter, to which a retried write would add twice.`,
      );
    }
    const column = { name: found.name, type: resized(found.type, given.type) };
    expectStorable(given, column.type.sqlType);
    expectSameOrder(given.type, column.type.sqlType, column);
    return column;
  });
  const missing = primaryKey.find((key) => !matched.some(({ name }) => name === key.name));
  if (!missing) return matched;
  const reason = `\`${missing.name}\` is part of the table's primary key, and the DataFrame lacks it.`;
  throw new SparkError('INCOMPATIBLE_DATA_FOR_TABLE.CANNOT_FIND_DATA', reason);
}

export async function startWrite({
  options: values,
  fields,
  mode,
  session,
}: WriterRequest): Promise<Writer<void> | undefined> {
  const [options, given] = cassandraOptions(values, session.settings);
  const target = tableSql(given);
  const replaces = mode === 'overwrite' || mode === 'replaceRows';
  if (replaces && !options.boolean('confirm.truncate')) {
    const reason = `To overwrite ${target} empties it first, which cannot be undone. Set the option \`confirm.truncate\`.`;
    throw new SparkError('INVALID_OPTIONS.MISSING_OPTION', reason);
  }
  const [table, isTaken] = await Session.use(given, async (client) => {
    const described = await describeTable(client, given);
    const needsEmpty = mode === 'error' || mode === 'ignore';
    return [
      described,
      needsEmpty && (await client.execute(`SELECT * FROM ${target} LIMIT 1`)).rowLength > 0,
    ] as const;
  });
  if (isTaken && mode === 'ignore') return undefined;
  if (isTaken) throw alreadyExists(`Data in ${target}`);
  const { cluster } = table;
  const columns = matchColumns(fields, table);
  const ttl = wholeOption(options, 'ttl', 0) ?? wholeOption(options, NAMES.ttl, 0);
  const names = columns.map(({ name }) => doubleQuoted(name)).join(', ');
  const slots = columns.map(() => '?').join(', ');
  const plan = {
    cluster,
    statement: `INSERT INTO ${target} (${names}) VALUES (${slots})${ttl ? ` USING TTL ${ttl}` : ''}`,
    columns,
    types: fields.map(({ type }) => type),
    consistency: consistencyOf(options, NAMES.writeConsistency, 'LOCAL_QUORUM'),
    concurrency: wholeOption(options, NAMES.concurrentWrites) ?? 32,
    ignoresNulls: options.boolean(NAMES.ignoresNulls) ?? false,
    environment: session.environment,
  };
  const truncate = async (): Promise<void> => {
    await Session.use(cluster, (client) => client.execute(`TRUNCATE ${target}`));
  };
  return { write: writeRows(plan), clear: replaces ? truncate : undefined };
}
