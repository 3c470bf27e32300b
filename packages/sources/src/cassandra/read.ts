import { portable } from '@firesteel/closure';
import { field, sameType, type Batch, type DataType, type Value } from '@firesteel/columnar';
import type { Environment } from '@firesteel/functions';
import { RowBatcher } from '../connectors/batching';
import { batchCaster, columnNamed, expectReadable } from '../connectors/columns';
import type { OpenRequest, Table } from '../connectors/connector';
import { wholeOption } from '../connectors/options';
import { doubleQuoted } from '../jdbc/dialect';
import { Session, tableSql } from './client';
import { cassandraOptions, consistencyOf, NAMES, type Cluster } from './options';
import { measureRing, namedKeys, tokenRanges } from './splits';
import { describeTable, type CqlColumn, type CqlTable } from './table';
import { resized } from './types';
import { cqlReader, cqlWriter } from './values';

/** To guess a table's rows from its size. */
const ASSUMED_ROW_BYTES = 100;

interface ReadPlan {
  readonly cluster: Cluster;
  readonly query: string;
  /** Set if the query's parameters are a partition key's values, and not tokens. */
  readonly key?: readonly CqlColumn[];
  readonly columns: readonly CqlColumn[];
  readonly types: readonly DataType[];
  readonly paging: { readonly fetchSize: number; readonly consistency: number };
  readonly environment: Environment;
}

/** A page that fails is asked for again from the same place, so no row is lost or repeated. */
async function* pagesOf(
  session: Session,
  plan: ReadPlan,
  values: unknown[],
): AsyncGenerator<Record<string, unknown>[]> {
  let pageState: string | undefined;
  do {
    const page = await session.execute(plan.query, values, { ...plan.paging, pageState });
    yield page.rows;
    pageState = page.pageState;
  } while (pageState);
}

/** A task runs the query once for each of its lists of parameters. */
const readRows = portable('sources.readCassandraRows', (plan: ReadPlan) => {
  return async function* (runs: readonly (readonly Value[])[]): AsyncGenerator<Batch> {
    const stored = plan.columns.map(({ type }) => type.sqlType);
    const rows = new RowBatcher(
      stored,
      plan.columns.map(({ name, type }) => cqlReader(type, name)),
    );
    const cast = batchCaster(stored, plan.types, plan.environment, 'ansi');
    const writers = plan.key?.map(({ name, type }) => cqlWriter(type, name));
    const session = await Session.open(plan.cluster);
    try {
      for (const run of runs) {
        const values = run.map((value, index) => (writers ? writers[index](value) : value));
        for await (const page of pagesOf(session, plan, values)) {
          for (const row of page) rows.add(Object.values(row));
          if (rows.isFull) yield cast(rows.take());
        }
      }
      yield cast(rows.take());
    } finally {
      await session.close();
    }
  };
});

/** The driver makes an object of each row, so the columns get names that are safe in one. */
function selectText(
  { cluster, partitionKey }: CqlTable,
  columns: readonly CqlColumn[],
  by: 'key' | 'token' | 'nothing',
  limit = Infinity,
): string {
  const selected = columns.length > 0 ? columns : partitionKey;
  const items = selected.map(({ name }, index) => `${doubleQuoted(name)} AS c${index}`);
  const key = partitionKey.map(({ name }) => doubleQuoted(name));
  const token = `token(${key.join(', ')})`;
  const conditions = {
    key: ` WHERE ${key.map((name) => `${name} = ?`).join(' AND ')}`,
    token: ` WHERE ${token} > ? AND ${token} <= ?`,
    nothing: '',
  };
  const most = limit > 0 && limit < 2 ** 31 ? ` LIMIT ${limit}` : '';
  return `SELECT ${items.join(', ')} FROM ${tableSql(cluster)}${conditions[by]}${most}`;
}

function dealt<T>(items: readonly T[], most: number): T[][] {
  const count = Math.min(items.length, most);
  return Array.from({ length: count }, (_, hand) =>
    items.filter((_, index) => index % count === hand),
  );
}

export async function openTable({ options: values, schema, session }: OpenRequest): Promise<Table> {
  const [options, given] = cassandraOptions(values, session.settings);
  const [table, ring] = await Session.use(given, async (client) => {
    return [await describeTable(client, given), await measureRing(client, given)] as const;
  });
  const name = `${given.keyspace}.${given.table}`;
  const fields = (schema ?? table.columns.map((each) => field(each.name, each.type.sqlType))).map(
    (each) => field(each.name, each.type),
  );
  const all = fields.map((wanted) => {
    const column = columnNamed(table.columns, wanted.name, name);
    const type = resized(column.type, wanted.type);
    expectReadable(type.sqlType, wanted);
    return { name: column.name, type };
  });
  const paging = {
    fetchSize: wholeOption(options, NAMES.pageRows) ?? 1000,
    consistency: consistencyOf(options, NAMES.readConsistency, 'LOCAL_ONE'),
  };
  const splitBytes = (wholeOption(options, NAMES.splitMegabytes) ?? 512) * 2 ** 20;
  const pushesDown = options.boolean('pushdown') ?? true;
  const { context, environment } = session;
  return {
    description: `cassandra ${name}`,
    fields,
    rows: ring.bytes > 0 ? Math.ceil(ring.bytes / ASSUMED_ROW_BYTES) : undefined,
    async reader({ columns, filters, limit }) {
      const lists = filters.filter(({ operator }) => pushesDown && operator === 'in');
      const keys = namedKeys(table.partitionKey, (key) => {
        const isOn = (index: number): boolean =>
          all[index].name === key.name && sameType(fields[index].type, key.type.sqlType);
        return lists.find(({ column }) => isOn(column))?.values;
      });
      const count = Math.max(context.defaultParallelism, Math.ceil(ring.bytes / splitBytes));
      const runs = keys ?? (ring.span ? tokenRanges(ring.span, count) : [[]]);
      const read = columns.map((index) => all[index]);
      const query = selectText(table, read, keys ? 'key' : ring.span ? 'token' : 'nothing', limit);
      const types = columns.map((index) => fields[index].type);
      const key = keys && table.partitionKey;
      return {
        partitions: dealt(runs, count),
        read: readRows({
          cluster: table.cluster,
          query,
          key,
          columns: read,
          types,
          paging,
          environment,
        }),
      };
    },
  };
}
