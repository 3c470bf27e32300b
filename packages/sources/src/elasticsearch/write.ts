import { randomBytes } from 'node:crypto';
import { parseByteSize, SparkError } from '@firesteel/base';
import { invalidOption, printJson, type JsonObject, type Options } from '@firesteel/functions';
import { columnNamed } from '../connectors/columns';
import type { Writer, WriterRequest } from '../connectors/connector';
import { alreadyExists, unlessMissing } from '../connectors/failures';
import { missingOption, wholeOption } from '../connectors/options';
import { Bulk, type BulkLimits, type Rejection } from './bulk';
import { Client, pathOf } from './client';
import { memberOf } from './documents';
import { CONFLICT, indexRows, MAX_REJECTIONS, OPERATIONS, type IndexPlan } from './index-rows';
import { mappingFor } from './mapping';
import { elasticOptions, type Server } from './options';
import { MATCH_ALL } from './query';
import { closePointInTime, openPointInTime, searchPages, type PointInTime } from './search';

/** The old documents must be kept in view for as long as the write takes. */
const OVERWRITE_KEEP_ALIVE_MS = 12 * 3_600_000;

function limitsOf(options: Options): BulkLimits {
  const size = options.text('es.batch.size.bytes') ?? '1mb';
  if (!/^[1-9]\d*[km]?b?$/i.test(size))
    throw invalidOption('es.batch.size.bytes', size, 'a size such as 1mb');
  return {
    entries: wholeOption(options, 'es.batch.size.entries') ?? 1000,
    bytes: parseByteSize(size),
    retries: wholeOption(options, 'es.batch.write.retry.count', 0) ?? 6,
  };
}

function planOf(
  { fields, mode, session }: WriterRequest,
  options: Options,
  server: Server,
  index: string,
): IndexPlan {
  const operation = options.choice('es.write.operation', OPERATIONS) ?? 'index';
  const id = options.text('es.mapping.id');
  if (operation.startsWith('up') && !id)
    throw missingOption(`The operation ${operation}`, '`es.mapping.id`');
  if (operation !== 'index' && id && (mode === 'overwrite' || mode === 'replaceRows')) {
    throw invalidOption('es.write.operation', operation, 'index, to overwrite');
  }
  return {
    ...{ server, index, fields, operation },
    idColumn: id ? fields.indexOf(columnNamed(fields, id, 'the DataFrame')) : undefined,
    idPrefix: randomBytes(9).toString('base64url'),
    keepsNulls: options.boolean('es.spark.dataframe.write.null') ?? false,
    limits: limitsOf(options),
    environment: session.environment,
  };
}

function refuseRejected(index: string, rejections: readonly Rejection[], others: string): void {
  if (rejections.length === 0) return;
  const lines = rejections.map(({ label, reason }) => `\n  ${label}: ${reason}`);
  const count = `${rejections.length} document${rejections.length > 1 ? 's' : ''}`;
  throw new SparkError(
    'FAILED_ELASTICSEARCH.DOCUMENTS_REJECTED',
    `The index ${index} rejected ${count}. ${others}${lines.join('')}`,
  );
}

/** Deletes a document only if it has not been written since it was seen. */
function deletionOf(hit: JsonObject): string {
  const members = ['_index', '_id', '_routing', '_seq_no', '_primary_term'].flatMap((name) => {
    const value = memberOf(hit, name);
    const key = name === '_routing' ? 'routing' : /^_i/.test(name) ? name : `if${name}`;
    return value === null ? [] : [`"${key}":${printJson(value)}`];
  });
  return `{"delete":{${members.join()}}}\n`;
}

async function deleteOld(
  client: Client,
  pit: PointInTime,
  { index, limits }: IndexPlan,
): Promise<void> {
  const bulk = new Bulk(client, limits, [CONFLICT]);
  const rest = { _source: false, seq_no_primary_term: true };
  for await (const hits of searchPages(client, { pit, size: 1000, query: MATCH_ALL, rest })) {
    for (const hit of hits)
      bulk.add({ label: `id ${memberOf(hit, '_id')}`, lines: deletionOf(hit) });
    await bulk.flush();
    refuseRejected(
      index,
      bulk.rejections,
      'The new ones are written, but these old ones were not deleted:',
    );
  }
}

async function refresh(client: Client, index: string): Promise<void> {
  await client.send({ method: 'POST', path: pathOf(index, '/_refresh') });
}

/** Nothing if there is no such index. */
async function countDocuments(client: Client, index: string): Promise<number | undefined> {
  const answer = await client
    .ask<{ count: number }>({ method: 'GET', path: pathOf(index, '/_count') })
    .catch(unlessMissing);
  return answer?.count;
}

/** A template that matches the name knows better than the DataFrame, and may ask for a data stream. */
async function createIndex(client: Client, index: string, mappings: object): Promise<void> {
  const path = `/_index_template/_simulate_index${pathOf(index)}`;
  const simulated = await client
    .ask<{ template?: object }>({ method: 'POST', path })
    .catch(() => undefined);
  if (simulated?.template) return;
  await client
    .send({ method: 'PUT', path: pathOf(index), body: JSON.stringify({ mappings }) })
    .catch((error: SparkError) => {
      if (!error.reason.includes('resource_already_exists_exception')) throw error;
    });
}

export async function startWrite(request: WriterRequest): Promise<Writer<Rejection[]> | undefined> {
  const { mode } = request;
  const [options, server, index] = elasticOptions(
    request.options,
    request.session.settings,
    'write',
  );
  const plan = planOf(request, options, server, index);
  const mappings = mappingFor(request.fields);
  const refreshes = options.boolean('es.batch.write.refresh') ?? true;
  let old: PointInTime | undefined;
  const proceeds = await Client.use(server, async (client) => {
    const count = await countDocuments(client, index);
    if (count === undefined) {
      if (options.boolean('es.index.auto.create') === false)
        throw client.failure('NOT_FOUND', `no such index [${index}]`);
      await createIndex(client, index, mappings);
    } else if (mode === 'overwrite' || mode === 'replaceRows') {
      await refresh(client, index);
      old = await openPointInTime(client, index, OVERWRITE_KEEP_ALIVE_MS);
    } else if (count > 0 && mode === 'error') throw alreadyExists(`The index ${index}`);
    return !count || mode !== 'ignore';
  });
  if (!proceeds) return undefined;
  const release = async (client: Client): Promise<void> => old && closePointInTime(client, old);
  return {
    write: indexRows(plan),
    commit: (reports) =>
      Client.use(server, async (client) => {
        const hasGivenUp = reports.some(({ length }) => length >= MAX_REJECTIONS);
        const isWhole = reports.every(({ length }) => length === 0);
        if (old && isWhole) await deleteOld(client, old, plan);
        if (refreshes) await refresh(client, index).catch(unlessMissing);
        refuseRejected(
          index,
          reports.flat(),
          hasGivenUp ? 'The write then stopped:' : 'The others are written:',
        );
        await release(client);
      }),
    abort: () => Client.use(server, release),
  };
}
