import type { Lineage } from '../lineage/lineage';
import { indexes } from '../lineage/primitives';
import { decodeBlock } from '../task/codec';
import { cancellation } from './action';
import { History } from './history';
import { Job } from './job';
import { performStream } from './perform';
import { Results } from './results';
import { prepare } from './run';
import { TimeSlice } from './slices';

/**
 * The records in order, a block at a time. Up to `ahead` partitions are computed beyond the one
 * being read. Leaving the loop cancels them.
 */
export function streamChunks<T>(lineage: Lineage, ahead: number): AsyncGenerator<T[]> {
  return performStream(lineage.driver, lineage.label, undefined, (action) =>
    computeChunks<T>(lineage, ahead, new Job(action)),
  );
}

async function* computeChunks<T>(lineage: Lineage, ahead: number, job: Job): AsyncGenerator<T[]> {
  const { partitionCount, codec } = await prepare(lineage);
  const { replaysTasks, parallelism } = lineage.driver.backend;
  const width = replaysTasks ? parallelism : 1;
  const history = new History();
  const waves: { results: Results; computed: Promise<void> }[] = [];

  function startWave(first: number): void {
    const partitions = indexes(Math.min(width, partitionCount - first)).map((n) => first + n);
    // A failure far ahead must not stop the partitions before it: the reader may never get there.
    const results = new Results(lineage, partitions, job.branch(), history);
    const computed = results.compute();
    computed.catch(() => {});
    waves.push({ results, computed });
  }

  try {
    const slice = new TimeSlice(job.action.signal);
    for (let first = 0, next = 0; first < partitionCount; first += width) {
      for (; next <= first + ahead && next < partitionCount; next += width) startWave(next);
      const { results, computed } = waves.shift()!;
      await computed;
      for await (const block of results.read(...results.partitions)) {
        if (slice.isOver) await slice.renew();
        yield decodeBlock(block, codec) as T[];
      }
    }
  } finally {
    for (const { results } of waves) results.job.abort(cancellation('no more results are wanted'));
  }
}
