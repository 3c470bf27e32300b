import { portable } from '@firesteel/closure';
import { childTypes, type Batch, type Field } from '@firesteel/columnar';
import { JsonObject, type Json } from '@firesteel/functions';
import { RowBatcher } from '../connectors/batching';
import type { OpenRequest, Table } from '../connectors/connector';
import { wholeOption } from '../connectors/options';
import { Client, pathOf } from './client';
import { documentReader, memberOf, type Formats } from './documents';
import { formatsOf } from './mapping';
import { durationOption, elasticOptions, type Server } from './options';
import { filteredQuery, userQuery } from './query';
import { fieldsOf, mappingsOf, METADATA_COLUMN } from './schema';
import { closePointInTime, openPointInTime, searchPages, type Search } from './search';

/** Elasticsearch's default limit. */
const MAX_SLICES = 1024;
const NO_SOURCE = new JsonObject([], []);

interface ReadPlan {
  readonly server: Server;
  readonly search: Search;
  readonly slices: number;
  readonly fields: readonly Field[];
  readonly formats: Formats;
  readonly limit?: number;
}

function cellsOf(hit: JsonObject, fields: readonly Field[]): Json[] {
  const source = (memberOf(hit, '_source') ?? NO_SOURCE) as JsonObject;
  return fields.map(({ name }) => {
    if (name !== METADATA_COLUMN) return memberOf(source, name);
    return new JsonObject(['_id', '_index'], [memberOf(hit, '_id'), memberOf(hit, '_index')]);
  });
}

const readSlice = portable('sources.readElasticsearchSlice', (plan: ReadPlan) => {
  return async function* (id: number): AsyncGenerator<Batch> {
    const { fields, search, slices, limit = Infinity } = plan;
    const rows = new RowBatcher(
      fields.map(({ type }) => type),
      fields.map((field) => documentReader(field, plan.formats)),
    );
    const rest = { ...search.rest, ...(slices > 1 && { slice: { id, max: slices } }) };
    const client = new Client(plan.server);
    try {
      for await (const hits of searchPages(client, { ...search, rest })) {
        for (const hit of hits) rows.add(cellsOf(hit, fields));
        if (rows.isFull || rows.length >= limit) yield rows.take();
      }
      yield rows.take();
    } finally {
      await client.close();
    }
  };
});

interface Count {
  readonly count: number;
  readonly _shards: { readonly total: number };
}

export async function openIndex(request: OpenRequest): Promise<Table> {
  const { settings, context } = request.session;
  const [options, server, index] = elasticOptions(request.options, settings, 'read');
  const query = userQuery(options.text('es.query'));
  const [mappings, { count, _shards: shards }] = await Client.use(server, async (client) => {
    const counting = {
      method: 'POST',
      path: pathOf(index, '/_count'),
      body: `{"query":${query}}`,
    } as const;
    return [await mappingsOf(client, index), await client.ask<Count>(counting)] as const;
  });
  const fields = fieldsOf(mappings, options, request);
  const formats = new Map(mappings.flatMap((mapping) => formatsOf(mapping)));
  const pageSize = wholeOption(options, 'es.scroll.size') ?? 1000;
  const keepAliveMs = durationOption(options, 'es.scroll.keepalive', '10m');
  const most = wholeOption(options, 'es.input.max.docs.per.partition');
  const wanted = most
    ? Math.ceil(count / most)
    : Math.min(context.defaultParallelism, Math.ceil(count / pageSize));
  const slices = Math.min(Math.max(1, shards.total, wanted), MAX_SLICES);
  const pushesDown = options.boolean('pushdown') ?? true;
  return {
    description: `elasticsearch ${index}`,
    fields,
    rows: count,
    async reader({ columns, filters, limit }) {
      const read = columns.map((column) => fields[column]);
      const pit = await Client.use(server, (client) => openPointInTime(client, index, keepAliveMs));
      const search = {
        pit,
        size: Math.max(1, Math.min(pageSize, limit ?? Infinity)),
        query: filteredQuery(query, pushesDown ? filters : [], fields, mappings),
        rest: { _source: sourceFilter(read) },
      };
      return {
        partitions: Array.from({ length: slices }, (_, id) => id),
        read: readSlice({ server, search, slices, fields: read, formats, limit }),
        close: () => Client.use(server, (client) => closePointInTime(client, pit)),
      };
    },
  };
}

/** Elasticsearch rewrites the source that it filters, by way of doubles, and drops what is empty. */
function sourceFilter(fields: readonly Field[]): boolean | string[] {
  const isSpoiled = ({ type }: Field): boolean =>
    type.kind === 'decimal' || childTypes(type).length > 0;
  return fields.some(isSpoiled) || (fields.length > 0 && fields.map(({ name }) => name));
}
