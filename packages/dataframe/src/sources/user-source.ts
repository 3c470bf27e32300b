/** A user's data source, as the engine calls it. */
import { SparkError } from '@firesteel/base';
import { batchOf, type Field } from '@firesteel/columnar';
import type {
  Connector,
  Filter,
  OpenRequest,
  Table,
  Writer,
  WriterRequest,
} from '@firesteel/sources';
import { fieldsOfSchema, schemaOfFields } from '../schema/types';
import { rowReader } from '../values/outgoing';
import type { DataSource, DataSourceFilter, DataSourceOptions } from './data-source';
import { readUserRows, writeUserRows } from './user-tasks';

function lacks({ name }: { name: string }, method: string, advice: string): SparkError {
  const reason = `The data source \`${name}\` has no \`${method}\`. ${advice}`;
  return new SparkError('DATA_SOURCE_METHOD_NOT_IMPLEMENTED', reason);
}

async function fieldsOf(source: DataSource, options: DataSourceOptions): Promise<readonly Field[]> {
  if (!source.schema) throw lacks(source, 'schema', 'Declare the columns when you read it.');
  return fieldsOfSchema('schema', await source.schema(options));
}

function publicFilter(
  { column, operator, values }: Filter,
  fields: readonly Field[],
): DataSourceFilter {
  const { name, type } = fields[column];
  const read = rowReader([{ name: 'value', type, nullable: false }], { exact: true });
  const tuples = values.map((value) => [value]);
  return { column: name, operator, values: read(batchOf([type], tuples)).map((row) => row.value) };
}

async function open(source: DataSource, request: OpenRequest): Promise<Table> {
  const { options } = request;
  const fields = request.schema ?? (await fieldsOf(source, options));
  return {
    description: source.name,
    fields,
    async reader({ columns, filters, limit }) {
      if (!source.reader) throw lacks(source, 'reader', 'It can only be written to.');
      const reader = await source.reader({
        options,
        schema: schemaOfFields(fields),
        columns: columns.map((column) => fields[column].name),
        filters: filters.map((filter) => publicFilter(filter, fields)),
        limit,
      });
      if (typeof reader?.read !== 'function') throw lacks(source, 'read', 'Give its reader one.');
      const { environment } = request.session;
      return {
        partitions: reader.partitions ? [...(await reader.partitions())] : [undefined],
        read: readUserRows(reader, { fields, columns, limit, environment }),
      };
    },
  };
}

async function startWriter(
  source: DataSource,
  { options, fields, mode }: WriterRequest,
): Promise<Writer> {
  if (!source.writer) throw lacks(source, 'writer', 'It can only be read.');
  if (mode === 'error' || mode === 'ignore') {
    const reason = `Write to \`${source.name}\` with the mode append or overwrite.`;
    throw new SparkError('UNSUPPORTED_DATA_SOURCE_SAVE_MODE', reason);
  }
  const overwrite = mode !== 'append';
  const writer = await source.writer({ options, schema: schemaOfFields(fields), overwrite });
  if (typeof writer?.write !== 'function') throw lacks(source, 'write', 'Give its writer one.');
  return {
    write: writeUserRows(writer, fields),
    commit: async (messages) => void (await writer.commit?.([...messages])),
    abort: async () => void (await writer.abort?.()),
  };
}

export function connectorOf(source: DataSource): Connector {
  return {
    names: [source.name.toLowerCase()],
    open: (request) => open(source, request),
    writer: (request) => startWriter(source, request),
  };
}
