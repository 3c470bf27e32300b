import { DuckDBInstance } from '@duckdb/node-api';
import { serve } from './serve.mjs';

const quoted = (path) => `'${path.replaceAll("'", "''")}'`;

/** DuckDB quotes names in another way, and reserves two words that TPC-DS uses as names. */
const inDialect = (sql) => sql.replaceAll('`', '"').replace(/\b(returns|at)\b/g, '"$1"');

await serve(async ({ threads, tables, cached }) => {
  const connection = await (
    await DuckDBInstance.create(':memory:', { threads: `${threads}` })
  ).connect();
  await connection.run(`SET default_null_order = 'nulls_first_on_asc_last_on_desc'`);
  // Or it would keep the files' bytes between runs.
  await connection.run('SET enable_external_file_cache = false');
  for (const { name, format, path } of tables) {
    const kind = cached ? 'TABLE' : 'VIEW';
    await connection.run(`CREATE ${kind} "${name}" AS FROM read_${format}(${quoted(path)})`);
  }
  const rows = async (sql) => (await connection.runAndReadAll(sql)).getRows();
  return {
    query: ({ sql }) => rows(inDialect(sql)),
    async keep({ sql, check }) {
      await connection.run(`CREATE TEMP TABLE result AS ${sql}`);
      return () => rows(check).finally(() => connection.run('DROP TABLE result'));
    },
    async write({ sql, format, path }) {
      await connection.run(`COPY (${sql}) TO ${quoted(path)} (FORMAT ${format})`);
    },
  };
});
