/** Paging through the documents of a point in time. */
import { firstJsonValue, JsonObject, printJson, type Json } from '@firesteel/functions';
import { faultText, pathOf, type Client } from './client';
import { memberOf } from './documents';

/** The indexes as they were at one moment, which Elasticsearch keeps while it is in use. */
export interface PointInTime {
  readonly id: string;
  readonly keep_alive: string;
}

export interface Search {
  readonly pit: PointInTime;
  readonly size: number;
  /** JSON, as text so that its numbers stay as they were written. */
  readonly query: string;
  /** The other members of the request. */
  readonly rest: object;
}

export async function openPointInTime(
  client: Client,
  index: string,
  keepAliveMs: number,
): Promise<PointInTime> {
  const querystring = { keep_alive: `${keepAliveMs}ms` };
  const { id } = await client.ask<{ id: string }>({
    method: 'POST',
    path: pathOf(index, '/_pit'),
    querystring,
  });
  return { id, ...querystring };
}

/** It expires by itself if this fails. */
export async function closePointInTime(client: Client, { id }: PointInTime): Promise<void> {
  await client
    .sendOnce({ method: 'DELETE', path: '/_pit', body: JSON.stringify({ id }) })
    .catch(() => {});
}

function hitsOf(answer: JsonObject, client: Client): readonly JsonObject[] {
  const shards = JSON.parse(printJson(memberOf(answer, '_shards')));
  if (shards.failed > 0 || memberOf(answer, 'timed_out') === true) {
    const fault = shards.failures?.[0]?.reason;
    throw client.failure(
      'CONNECTION',
      fault ? faultText(fault) : 'the search was not answered in full',
    );
  }
  return memberOf(memberOf(answer, 'hits') as JsonObject, 'hits') as JsonObject[];
}

/** A page that fails is asked for again from the same place, so no document is lost or repeated. */
export async function* searchPages(
  client: Client,
  { pit, size, query, rest }: Search,
): AsyncGenerator<readonly JsonObject[]> {
  let [after, id]: [Json, Json] = [null, pit.id];
  for (;;) {
    const members = JSON.stringify({
      ...rest,
      pit: { ...pit, id },
      size,
      sort: ['_shard_doc'],
      track_total_hits: false,
    });
    const resume = after === null ? '' : `"search_after":${printJson(after)},`;
    const body = `{"query":${query},${resume}${members.slice(1)}`;
    const querystring = { allow_partial_search_results: false };
    const answer = firstJsonValue(
      await client.send({ method: 'POST', path: '/_search', querystring, body }),
    );
    if (!(answer instanceof JsonObject))
      throw client.failure('CONNECTION', 'its answer is not whole');
    const hits = hitsOf(answer, client);
    yield hits;
    if (hits.length < size) return;
    [after, id] = [memberOf(hits.at(-1)!, 'sort'), memberOf(answer, 'pit_id') ?? id];
  }
}
