/** What a task of a write does. */
import { portable } from '@firesteel/closure';
import { structType, valueAt, type Batch, type Field, type Value } from '@firesteel/columnar';
import { textFormatter, type Environment } from '@firesteel/functions';
import type { Attempt } from '../connectors/connector';
import { Bulk, type Action, type BulkLimits, type Rejection } from './bulk';
import { Client } from './client';
import { jsonEncoder } from './encode';
import type { Server } from './options';

export const OPERATIONS = ['index', 'create', 'update', 'upsert'] as const;
/** A task gives up after this many, so that the report stays small. */
export const MAX_REJECTIONS = 1000;
export const CONFLICT = 409;

export interface IndexPlan {
  readonly server: Server;
  readonly index: string;
  readonly fields: readonly Field[];
  readonly operation: (typeof OPERATIONS)[number];
  /** The column that holds documents' ids. */
  readonly idColumn?: number;
  /** Starts the ids that we make up, and is this write's alone. */
  readonly idPrefix: string;
  readonly keepsNulls: boolean;
  readonly limits: BulkLimits;
  readonly environment: Environment;
}

/** An id that we make up is the row's place, so a repeated task writes the same documents again. */
function actionMaker(
  plan: IndexPlan,
  partition: number,
): (row: Value[], place: number) => Action | undefined {
  const { fields, operation, idColumn } = plan;
  const encode = jsonEncoder(structType(fields), plan.keepsNulls);
  const formatId =
    idColumn === undefined ? undefined : textFormatter(fields[idColumn].type, plan.environment);
  const verb = operation === 'upsert' ? 'update' : operation;
  return (row, place) => {
    if (formatId && (row[idColumn!] === null || row[idColumn!] === '')) return undefined;
    const id = formatId ? formatId(row[idColumn!]) : `${plan.idPrefix}-${partition}-${place}`;
    const source = encode(row);
    const body =
      verb === 'update' ? `{"doc":${source},"doc_as_upsert":${operation === 'upsert'}}` : source;
    return {
      label: formatId ? `id ${id}` : source.slice(0, 100),
      lines: `${JSON.stringify({ [verb]: { _index: plan.index, _id: id } })}\n${body}\n`,
    };
  };
}

export const indexRows = portable('sources.indexElasticsearchRows', (plan: IndexPlan) => {
  return (batches: AsyncIterable<Batch>, { partition }: Attempt): Promise<Rejection[]> =>
    Client.use(plan.server, async (client) => {
      // An id of our own can only be taken by an earlier try.
      const bulk = new Bulk(client, plan.limits, plan.idColumn === undefined ? [CONFLICT] : []);
      const actionOf = actionMaker(plan, partition);
      let place = 0;
      for await (const { length, columns } of batches) {
        for (let row = 0; row < length; row++, place++) {
          const action = actionOf(
            columns.map((column) => valueAt(column, row)),
            place,
          );
          if (action) bulk.add(action);
          else
            bulk.rejections.push({
              label: `row ${place} of partition ${partition}`,
              reason: 'it has no id',
            });
          if (bulk.isFull) await bulk.flush();
          if (bulk.rejections.length >= MAX_REJECTIONS) return bulk.rejections;
        }
      }
      await bulk.flush();
      return bulk.rejections;
    });
});
