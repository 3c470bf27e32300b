/**
 * A write that is all or nothing. Each attempt of each task adds its rows to one staging table,
 * under a tag of its own. The commit then moves the rows of the attempts that counted, in one
 * transaction, so that a failed, killed or repeated attempt leaves no trace.
 */
import { randomInt } from 'node:crypto';
import { SparkError } from '@firesteel/base';
import { portable } from '@firesteel/closure';
import { BIGINT, field, type Batch, type DataType, type Field } from '@firesteel/columnar';
import type { Environment } from '@firesteel/functions';
import { batchCaster } from '../connectors/columns';
import { reconnecting } from '../connectors/failures';
import type { Address } from './address';
import type { Connection, Dialect, InsertTarget, SqlColumn } from './dialect';
import { connect } from './dialects';

const TAG = 'attempt';
/** The tags of one more row, which tells a commit whose answer was lost from one that never ran. */
const [PENDING, COMMITTED] = [0, -1];

export interface Staging {
  /** Quoted. */
  readonly table: string;
  /** One for each of the DataFrame's columns. */
  readonly fields: readonly Field[];
}

export interface InsertPlan {
  readonly address: Address;
  readonly into: Omit<InsertTarget, 'tag'>;
  /** The types of the DataFrame's columns. */
  readonly types: readonly DataType[];
  readonly environment: Environment;
}

/** Sends batches to a table, in its fields' types. */
export function sendRows(
  connection: Connection,
  plan: InsertPlan,
  batches: AsyncIterable<Batch>,
  tag?: InsertTarget['tag'],
): Promise<void> {
  const sent = plan.into.fields.map(({ type }) => type);
  const cast = batchCaster(plan.types, sent, plan.environment, 'store');
  async function* converted(): AsyncGenerator<Batch> {
    for await (const batch of batches) yield cast(batch);
  }
  return connection.insert({ ...plan.into, tag }, converted());
}

/** Gives the attempt's tag. */
export const stageRows = portable('sources.stageSqlRows', (plan: InsertPlan) => {
  return async (batches: AsyncIterable<Batch>): Promise<number> => {
    const tag = randomInt(1, 2 ** 48);
    const connection = await reconnecting(() => connect(plan.address));
    try {
      await sendRows(connection, plan, batches, { name: TAG, value: tag });
      return tag;
    } finally {
      await connection.close();
    }
  };
});

export async function createStaging(
  connection: Connection,
  { table, fields }: Staging,
  dialect: Dialect,
): Promise<void> {
  const columns = [...fields, field(TAG, BIGINT)].map((each) => {
    return `${dialect.quote(each.name)} ${dialect.columnType(each)}`;
  });
  await connection.run(`${dialect.createStaging} ${table} (${columns.join(', ')})`);
  await connection.run(`INSERT INTO ${table} (${TAG}) VALUES (${PENDING})`);
}

export interface Move {
  readonly from: Staging;
  /** Quoted. */
  readonly to: string;
  readonly columns: readonly SqlColumn[];
  readonly replacesRows: boolean;
}

function lostRows(): SparkError {
  const reason = 'The database has lost rows that were staged, perhaps in a crash. Write again.';
  return new SparkError('FAILED_JDBC.STAGED_ROWS_LOST', reason);
}

/** Moves the staged rows, unless an earlier call did. */
export async function moveRows(
  connection: Connection,
  move: Move,
  tags: readonly number[],
  dialect: Dialect,
): Promise<void> {
  const { from, to, columns } = move;
  await connection.run('BEGIN');
  // This waits for an earlier call's transaction, if the server is still at it.
  if (
    (await connection.run(
      `UPDATE ${from.table} SET ${TAG} = ${COMMITTED} WHERE ${TAG} = ${PENDING}`,
    )) === 0
  ) {
    if ((await connection.run(`SELECT 1 FROM ${from.table} WHERE ${TAG} = ${COMMITTED}`)) === 0)
      throw lostRows();
    return;
  }
  if (move.replacesRows) await connection.run(`DELETE FROM ${to}`);
  const names = columns.map(({ name }) => dialect.quote(name)).join(', ');
  const values = from.fields
    .map((staged, index) => dialect.assign(staged, columns[index]))
    .join(', ');
  const staged = `FROM ${from.table} WHERE ${TAG} IN (${tags.join(', ') || 'NULL'})`;
  await connection.run(`INSERT INTO ${to} (${names}) SELECT ${values} ${staged}`);
  await connection.run('COMMIT');
}
