/** What is timed, beside which peers, and against what target. */
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { EngineName, Table, Task } from './protocol';
import { converted, factsAndDimension, tablesIn } from './table-data';
import { dataFile } from './text-data';

export interface Folders {
  /** Holds `tpch` and `tpcds`, each with a `.sql` file for each query. */
  queries(): string;
  tpch(): string;
  tpcds(): string;
  /** For the data that the benchmark makes itself. */
  readonly scratch: string;
}

export interface Workload {
  /** For `--only`. */
  readonly name: string;
  readonly title: string;
  /** The first one is what the chart compares with. */
  readonly peers: readonly EngineName[];
  readonly cached?: boolean;
  /** Times the whole process, from its start to its first answer. */
  readonly isFromStart?: boolean;
  /** Also runs each engine on one thread, and reports the time on all of them over that. */
  readonly isScaling?: boolean;
  load(folders: Folders): Promise<{ tables: Table[]; tasks: Task[] }>;
}

function tpc(suite: 'tpch' | 'tpcds'): Workload['load'] {
  return async (folders) => {
    const folder = join(folders.queries(), suite);
    const files = readdirSync(folder).filter((file) => file.endsWith('.sql'));
    const tasks = files.sort().map((file): Task => ({
      name: basename(file, '.sql'),
      kind: 'query',
      sql: readFileSync(join(folder, file), 'utf8'),
    }));
    return { tables: tablesIn(folders[suite]()), tasks };
  };
}

function tpchTable(folders: Folders, name: string): Table {
  return tablesIn(folders.tpch()).find((table) => table.name === name)!;
}

function reading(format: 'csv' | 'json', table: string, sql: string): Workload {
  return {
    name: `read-${format}`,
    title: `Aggregate over ${format === 'csv' ? 'CSV' : 'JSON Lines'}`,
    peers: ['DuckDB', 'Polars'],
    load: async (folders) => ({
      tables: [await converted(folders.scratch, tpchTable(folders, table), format)],
      tasks: [{ name: format, kind: 'query', sql }],
    }),
  };
}

function writing(format: 'parquet' | 'csv', title: string): Workload {
  const check = `SELECT count(*), sum(o_custkey), round(sum(o_totalprice))::BIGINT, max(o_orderdate),
    sum(hash(o_comment) % 1000) FROM result`;
  return {
    name: `write-${format}`,
    title,
    peers: ['DuckDB', 'Polars'],
    async load(folders) {
      const path = join(folders.scratch, `written.${format}`);
      const task: Task = {
        name: format,
        kind: 'write',
        sql: 'SELECT * FROM orders',
        format,
        path,
        check,
      };
      return { tables: [tpchTable(folders, 'orders')], tasks: [task] };
    },
  };
}

function operator(name: string, title: string, sql: string, check: string): Workload {
  return {
    name,
    title: `10M rows: ${title}`,
    peers: ['DuckDB', 'Polars', 'Arquero'],
    load: async ({ scratch }) => ({
      tables: await factsAndDimension(scratch),
      tasks: [{ name, kind: 'keep', sql, check }],
    }),
  };
}

function grouping(name: string, title: string, key: string): Workload {
  const sql = `SELECT ${key}, count(*) AS n, sum(quantity) AS total, avg(price) AS mean FROM facts GROUP BY ${key}`;
  return operator(name, title, sql, 'SELECT count(*), max(n), sum(total), sum(mean) FROM result');
}

function job(
  name: string,
  title: string,
  data: Parameters<typeof dataFile>[1],
  megabytes: number,
  hasLoop = false,
): Workload {
  return {
    name,
    title: `RDD: ${title}`,
    peers: hasLoop ? ['PySpark', 'Node loop'] : ['PySpark'],
    load: async ({ scratch }) => ({
      tables: [],
      tasks: [{ name, kind: 'job', path: dataFile(scratch, data, megabytes) }],
    }),
  };
}

const SMALL_QUERY = 'SELECT id % 7 AS k, sum(id) FROM range(1000) AS t(id) GROUP BY k ORDER BY k';

function small(task: Task): Workload['load'] {
  return async () => ({ tables: [], tasks: [task] });
}

export const WORKLOADS: readonly Workload[] = [
  {
    name: 'tpch',
    title: 'TPC-H from Parquet',
    peers: ['DuckDB', 'Polars', 'PySpark'],
    load: tpc('tpch'),
  },
  {
    name: 'tpch-cached',
    title: 'TPC-H, cached',
    peers: ['DuckDB'],
    cached: true,
    load: tpc('tpch'),
  },
  { name: 'tpcds', title: 'TPC-DS from Parquet', peers: ['DuckDB'], load: tpc('tpcds') },
  reading(
    'csv',
    'lineitem',
    `SELECT l_returnflag, l_linestatus, count(*), sum(l_quantity), avg(l_extendedprice)
    FROM lineitem GROUP BY l_returnflag, l_linestatus`,
  ),
  reading(
    'json',
    'orders',
    'SELECT o_orderpriority, count(*), avg(o_totalprice) FROM orders GROUP BY o_orderpriority',
  ),
  writing('parquet', 'Writing Parquet'),
  writing('csv', 'Writing CSV'),
  grouping('few-groups', '100 groups', 'few'),
  grouping('many-groups', '2.9M groups', 'many'),
  grouping('string-groups', '100,000 string keys', 'name'),
  operator(
    'join',
    'join',
    'SELECT id, price, weight, label FROM facts JOIN dimension USING (ref)',
    'SELECT count(*), sum(id), sum(price * weight), max(label) FROM result',
  ),
  operator(
    'sort',
    'sort',
    'SELECT id, name, price FROM facts ORDER BY price, id',
    'SELECT id, name, price FROM result LIMIT 5 OFFSET 7654321',
  ),
  operator(
    'window',
    'window',
    `SELECT id, row_number() OVER w AS place, sum(few) OVER w AS so_far FROM facts
    WINDOW w AS (PARTITION BY name ORDER BY id)`,
    'SELECT count(*), sum(place * (id % 10)), sum(so_far) FROM result',
  ),
  job('word-count', 'word count', 'prose', 150, true),
  job('mean-by-key', 'mean by key', 'readings', 150, true),
  job('sort-by-key', 'sortByKey', 'readings', 50),
  job('rdd-join', 'join', 'links', 20),
  job('page-rank', 'PageRank', 'links', 10),
  {
    name: 'start-sql',
    title: 'Start to first SQL answer',
    peers: ['PySpark'],
    isFromStart: true,
    load: small({ name: 'small', kind: 'query', sql: SMALL_QUERY }),
  },
  {
    name: 'start-rdd',
    title: 'Start to first RDD answer',
    peers: ['PySpark'],
    isFromStart: true,
    load: small({ name: 'small', kind: 'job', path: '' }),
  },
  {
    name: 'small-query',
    title: 'A small query, 200 times',
    peers: ['DuckDB'],
    load: small({ name: 'small', kind: 'query', sql: SMALL_QUERY, repeats: 200 }),
  },
  {
    name: 'threads',
    title: 'TPC-H, all threads over one',
    peers: ['DuckDB'],
    isScaling: true,
    load: tpc('tpch'),
  },
];
