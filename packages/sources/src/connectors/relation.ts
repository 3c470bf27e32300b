import { portable } from '@firesteel/closure';
import { BATCH_ROWS, type Batch } from '@firesteel/columnar';
import { batchCodec } from '@firesteel/execution';
import type { Relation, ScanRequest } from '@firesteel/planner';
import { fromSplits, tuneMemoryForLargeInput, type TaskContext } from '@firesteel/rdd';
import type { Connector, Filter, OpenRequest, Reader } from './connector';
import { withVariables } from './options';

/** With a table of unknown size, a join runs its other side first. */
const ASSUMED_ROWS = 1e9;

const readPartition = portable('sources.readPartition', (read: Reader['read']) => {
  return async function* (partition: unknown, task: TaskContext): AsyncGenerator<Batch> {
    let rows = 0;
    for await (const batch of read(partition, task)) {
      rows += batch.length;
      if (rows > BATCH_ROWS) tuneMemoryForLargeInput();
      if (batch.length > 0) yield batch;
    }
  };
});

function filtersOf({ bounds, tests = [] }: ScanRequest): Filter[] {
  const comparisons = bounds
    // The range of a join's keys is infinite if there are none.
    .filter(({ value }) => typeof value !== 'number' || Number.isFinite(value))
    .map(({ field, operator, value }): Filter => {
      return { column: field, operator: operator === '=' ? 'in' : operator, values: [value] };
    });
  return [...comparisons, ...tests.map(({ field, ...test }) => ({ column: field, ...test }))];
}

/** A connector's table, as the planner sees it. */
export async function openConnector(connector: Connector, request: OpenRequest): Promise<Relation> {
  const table = await connector.open({ ...request, options: withVariables(request.options) });
  const { description, fields, rows = ASSUMED_ROWS } = table;
  return {
    description,
    fields,
    statistics: { rows },
    async scan(scan) {
      const limit = Number.isSafeInteger(scan.limit) ? scan.limit : undefined;
      const reader = await table.reader({ columns: scan.fields, filters: filtersOf(scan), limit });
      scan.onRelease?.(() => void reader.close?.());
      return fromSplits(request.session.context, reader.partitions, readPartition(reader.read), {
        label: `scan ${description}`,
        codec: batchCodec(),
      });
    },
  };
}
