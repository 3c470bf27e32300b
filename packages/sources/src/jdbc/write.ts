import { randomBytes } from 'node:crypto';
import { SparkError, unsupported } from '@firesteel/base';
import { field, type Batch } from '@firesteel/columnar';
import type { Options } from '@firesteel/functions';
import { environmentOf } from '@firesteel/rdd';
import type { Writer, WriterRequest } from '../connectors/connector';
import { alreadyExists, isFailure, reconnecting, unlessMissing } from '../connectors/failures';
import { wholeOption } from '../connectors/options';
import type { Address } from './address';
import type { Connection, Dialect, SqlColumn, StagingArea } from './dialect';
import { connect, dialectOf, withConnection } from './dialects';
import { parseName, quoteName } from './names';
import { jdbcOptions } from './options';
import { createStaging, moveRows, sendRows, stageRows, type InsertPlan } from './staging';
import { createStatement, matchColumns, sentType } from './target';

/** The quoted names of the tables that a write uses. */
interface Tables {
  readonly target: string;
  readonly bareTarget: string;
  readonly staging: string;
  /** A new table is filled under this name, and then takes the target's. */
  readonly fresh: string;
  readonly old: string;
}

/** One write to one table, from the driver's side. */
class SqlWrite {
  private readonly dialect: Dialect;
  private readonly area?: StagingArea;
  private readonly address: Address;
  private readonly tables: Tables;
  private exists = false;
  private creates = false;
  private columns: readonly SqlColumn[] = [];

  constructor(
    private readonly request: WriterRequest,
    private readonly options: Options,
    given: Address,
  ) {
    const dialect = (this.dialect = dialectOf(given));
    const stem = `firesteel_${randomBytes(8).toString('hex')}`;
    this.area = dialect.stagingArea?.(given, stem);
    this.address = this.area?.address ?? given;
    const parts = parseName(options.text('dbtable')!, 'dbtable', dialect);
    const schema = parts.slice(0, -1);
    const chosen = this.area?.schema ?? options.text('stagingSchema');
    const stagingSchema =
      chosen === undefined ? schema : parseName(chosen, 'stagingSchema', dialect);
    this.tables = {
      target: quoteName(parts, dialect),
      bareTarget: quoteName(parts.slice(-1), dialect),
      staging: quoteName([...stagingSchema, `${stem}_staging`], dialect),
      fresh: quoteName([...schema, `${stem}_new`], dialect),
      old: quoteName([...schema, `${stem}_old`], dialect),
    };
  }

  async start(): Promise<Writer<number> | undefined> {
    const maxTasks = wholeOption(this.options, 'numPartitions');
    let writer: Writer<number> | undefined;
    try {
      writer = await withConnection(this.address, async (connection, failures) => {
        if (failures > 0) await this.dropOwnTables(connection);
        if (!(await this.findTarget(connection))) return undefined;
        return { maxTasks, ...(await this.prepare(connection)) };
      });
      return writer;
    } catch (error) {
      if (this.creates && !isFailure(error, 'CONNECTION')) await this.cleanUp();
      throw error;
    } finally {
      if (!writer) await this.area?.remove();
    }
  }

  private get replacesRows(): boolean {
    return !this.creates && this.request.mode !== 'append';
  }

  /** False if there is nothing to write. */
  private async findTarget(connection: Connection): Promise<boolean> {
    const { mode, fields } = this.request;
    const { target, fresh } = this.tables;
    let found = await connection.describe(target).catch(unlessMissing);
    this.exists = found !== undefined;
    if (found && mode === 'ignore') return false;
    if (found && mode === 'error') throw alreadyExists(`The table ${target}`);
    if (!found || (mode === 'overwrite' && !this.options.boolean('truncate'))) {
      this.creates = true;
      await connection.run(createStatement(fresh, fields, this.options, this.dialect));
      found = await connection.describe(fresh);
    }
    this.columns = matchColumns(fields, found, target);
    return true;
  }

  private planFor(table: string, nameOf: (index: number) => string): InsertPlan {
    const types = this.request.fields.map(({ type }) => type);
    const sent = types.map((type, index) => sentType(type, this.columns[index].stored));
    // Refuses a type that cannot be sent, by the name that the user knows.
    sent.forEach((type, index) => this.dialect.columnType(field(this.columns[index].name, type)));
    const into = { table, fields: sent.map((type, index) => field(nameOf(index), type)) };
    return { address: this.address, into, types, environment: this.request.session.environment };
  }

  private async prepare(connection: Connection): Promise<Writer<number>> {
    const plan = this.planFor(this.tables.staging, (index) => `c${index}`);
    try {
      await createStaging(connection, plan.into, this.dialect);
    } catch (error) {
      const hasChosen = this.options.text('stagingSchema') !== undefined;
      if (!isFailure(error, 'ACCESS_DENIED') || this.creates || hasChosen) throw error;
      return this.directWriter();
    }
    return {
      write: stageRows(plan),
      commit: async (tags) => {
        await this.commit(plan, tags);
        await this.cleanUp();
      },
      abort: () => this.cleanUp(),
    };
  }

  private async commit(plan: InsertPlan, tags: readonly number[]): Promise<void> {
    const { target, fresh } = this.tables;
    const { columns, replacesRows } = this;
    const move = { from: plan.into, to: this.creates ? fresh : target, columns, replacesRows };
    const moving = withConnection(this.address, (connection) =>
      moveRows(connection, move, tags, this.dialect),
    );
    if (!this.creates) return moving.catch((error: unknown) => this.doubt(error));
    await moving;
    await withConnection(this.address, (connection) => this.swap(connection)).catch(
      (error: unknown) => this.doubt(error),
    );
  }

  private async swap(connection: Connection): Promise<void> {
    const { tables } = this;
    // Only an earlier try, whose answer was lost, can have taken the new table's name away.
    if (!(await connection.describe(tables.fresh).catch(unlessMissing))) return;
    for (const statement of this.dialect.swap({
      ...tables,
      old: this.exists ? tables.old : undefined,
    })) {
      await connection.run(statement);
    }
  }

  /** For a user who may add rows but not tables: one transaction, fed by the driver. */
  private directWriter(): Writer<number> {
    const { target } = this.tables;
    const plan = this.planFor(target, (index) => this.columns[index].name);
    const into = { ...plan.into, columns: this.columns };
    const write = async (batches: AsyncIterable<Batch>): Promise<number> => {
      const connection = await reconnecting(() => connect(this.address));
      try {
        await connection.run('BEGIN');
        if (this.replacesRows) await connection.run(`DELETE FROM ${target}`);
        await sendRows(connection, { ...plan, into }, batches);
        return await connection.run('COMMIT').catch((error: unknown) => this.doubt(error));
      } finally {
        await connection.close();
      }
    };
    return { maxTasks: 0, write };
  }

  private doubt(error: unknown): never {
    if (!isFailure(error, 'CONNECTION')) throw error;
    throw new SparkError(
      'FAILED_JDBC.COMMIT_IN_DOUBT',
      `${this.tables.target} has either all of the new rows or none: look before you write again. ${error.reason}`,
    );
  }

  private async dropOwnTables(connection: Connection): Promise<void> {
    const { staging, fresh, old } = this.tables;
    for (const table of [fresh, old, staging])
      await connection.run(`DROP TABLE IF EXISTS ${table}`);
  }

  /** A table that is left does no harm, so a failure here is only a warning. */
  private async cleanUp(): Promise<void> {
    await withConnection(this.address, (connection) => this.dropOwnTables(connection)).catch(() => {
      const { logger } = environmentOf(this.request.session.context);
      logger.warn(`The table ${this.tables.staging} could not be dropped. It is of no more use.`);
    });
    await this.area?.remove();
  }
}

export function startWrite(request: WriterRequest): Promise<Writer<number> | undefined> {
  const [options, address] = jdbcOptions(request.options);
  if (options.text('dbtable')?.trim().startsWith('(') ?? true) {
    throw unsupported('WRITE_TO_QUERY', 'A query cannot be written to. Name a table in `dbtable`.');
  }
  return new SqlWrite(request, options, address).start();
}
