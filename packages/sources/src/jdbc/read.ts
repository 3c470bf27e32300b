import { SparkError } from '@firesteel/base';
import { portable } from '@firesteel/closure';
import {
  childTypes,
  field,
  STRING,
  TIMESTAMP,
  type Batch,
  type DataType,
  type Field,
} from '@firesteel/columnar';
import { sameShape, type Environment, type Options } from '@firesteel/functions';
import { batchCaster, columnNamed, expectReadable, isSameValue } from '../connectors/columns';
import type { OpenRequest, Table } from '../connectors/connector';
import { reconnecting } from '../connectors/failures';
import type { Address } from './address';
import type { Dialect, Selection, SqlColumn, Statement } from './dialect';
import { connect, dialectOf, withConnection } from './dialects';
import { parseName, quoteName } from './names';
import { jdbcOptions } from './options';
import { sharesOf } from './partitions';
import { selectStatement } from './select';

interface ReadPlan {
  readonly address: Address;
  readonly selections: readonly Selection[];
  /** The types that the query wants. */
  readonly types: readonly DataType[];
  readonly environment: Environment;
}

const readRows = portable('sources.readSqlRows', (plan: ReadPlan) => {
  return async function* (query: Statement): AsyncGenerator<Batch> {
    const { address, selections, types, environment } = plan;
    const fetched = selections.map(({ type }) => type);
    const cast = batchCaster(fetched, types, environment, 'ansi');
    const connection = await reconnecting(() => connect(address));
    try {
      for await (const batch of connection.select(query, selections)) yield cast(batch);
    } finally {
      await connection.close();
    }
  };
});

/** What goes after FROM, and its name in plans. A query's text may hold anything, so is not shown. */
function originOf(options: Options, dialect: Dialect): [from: string, name: string] {
  const table = options.text('dbtable')?.trim();
  if (table !== undefined && !table.startsWith('(')) {
    const parts = parseName(table, 'dbtable', dialect);
    return [quoteName(parts, dialect), parts.join('.')];
  }
  if (table !== undefined)
    return [table.endsWith(')') ? `${table} AS firesteel_query` : table, 'query'];
  // On a line of its own, in case the query ends with a comment.
  return [`(${options.text('query')!.replace(/;\s*$/, '')}\n) AS firesteel_query`, 'query'];
}

/** As in Spark, a time with no zone is taken to be in the session's, unless the user prefers not. */
function withZones(type: DataType): DataType {
  if (type.kind === 'array') return { ...type, element: withZones(type.element) };
  return type.kind === 'timestamp_ntz' ? TIMESTAMP : type;
}

function fieldsOf(columns: readonly SqlColumn[], options: Options, request: OpenRequest): Field[] {
  const keepsLocal = options.boolean('preferTimestampNTZ');
  const text = options.text('customSchema');
  const custom = new Map<SqlColumn, DataType>();
  for (const { name, type } of text ? request.parseSchema(text) : []) {
    custom.set(columnNamed(columns, name, 'the table'), type);
  }
  return columns.map((column) => {
    const usual = column.shown ?? (keepsLocal ? column.stored : withZones(column.stored));
    return field(column.name, custom.get(column) ?? usual);
  });
}

/** `wanted`, with its innermost elements of the type that `stored` has there. */
function withElementsOf(wanted: DataType, stored: DataType): DataType {
  if (wanted.kind === 'array')
    return { ...wanted, element: withElementsOf(wanted.element, stored) };
  if (stored.kind === 'array') return withElementsOf(wanted, childTypes(stored)[0]);
  return wanted.kind === 'string' ? STRING : stored;
}

function selectionOf(column: SqlColumn, wanted: Field): Selection {
  const { stored, isLoose } = column;
  const isUsual = [stored, withZones(stored)].some((type) => sameShape(type, wanted.type));
  let type = stored;
  // PostgreSQL does not hold an array to its column's dimensions, so the user's word counts.
  if (stored.kind === 'array' && wanted.type.kind === 'array')
    type = withElementsOf(wanted.type, stored);
  else if (!isUsual && (isLoose || (wanted.type.kind === 'string' && stored.kind !== 'binary')))
    type = STRING;
  expectReadable(type, wanted);
  return { ...field(column.name, type), column };
}

function refuseAmbiguous(columns: readonly SqlColumn[]): void {
  const names = columns.map(({ name }) => name);
  const twice = names.find((name, index) => names.indexOf(name) < index);
  if (twice === undefined) return;
  throw new SparkError(
    'COLUMN_ALREADY_EXISTS',
    `The query gives two columns named \`${twice}\`. Rename one with AS.`,
  );
}

export async function openTable(request: OpenRequest): Promise<Table> {
  const [options, address] = jdbcOptions(request.options);
  const dialect = dialectOf(address);
  const [from, name] = originOf(options, dialect);
  const [found, rows] = await withConnection(address, async (connection) => {
    return [await connection.describe(from), await connection.estimateRows(from)] as const;
  });
  refuseAmbiguous(found);
  const { environment } = request.session;
  const fields =
    request.schema?.map((each) => ({ ...each, nullable: true })) ??
    fieldsOf(found, options, request);
  const all = fields.map((each) => selectionOf(columnNamed(found, each.name, name), each));
  const shares = sharesOf(options, found, environment);
  const [pushesFilters = true, pushesLimit = true] = ['pushDownPredicate', 'pushDownLimit'].map(
    (option) => options.boolean(option),
  );
  const keepsMeaning = (index: number): boolean =>
    pushesFilters && isSameValue(all[index].column.stored, fields[index].type, environment);
  return {
    description: `jdbc ${name}`,
    fields,
    rows,
    async reader({ columns, filters, limit }) {
      const selections = columns.map((index) => all[index]);
      const select = {
        from,
        selections,
        filters: filters
          .filter(({ column }) => keepsMeaning(column))
          .map((filter) => ({ ...filter, column: all[filter.column].column })),
        limit: pushesLimit ? limit : undefined,
      };
      const types = columns.map((index) => fields[index].type);
      return {
        partitions: shares.map((share) => selectStatement(select, share, dialect)),
        read: readRows({ address, selections, types, environment }),
      };
    },
  };
}
