import { byteSize, compactBatch, concat, totalLength, type Batch } from '@firesteel/columnar';

/** Batches that an operator holds in memory, to work on as one. */
export class Pile {
  rows = 0;
  bytes = 0;
  private batches: Batch[] = [];

  add(batch: Batch): void {
    if (batch.length === 0) return;
    const own = compactBatch(batch);
    this.batches.push(own);
    this.rows += own.length;
    this.bytes += byteSize(own.columns);
  }

  /** Empties the pile, which must have rows. For a moment, that takes twice its memory. */
  drain(): Batch {
    const { batches } = this;
    [this.batches, this.rows, this.bytes] = [[], 0, 0];
    if (batches.length === 1) return batches[0];
    return {
      length: totalLength(batches),
      columns: batches[0].columns.map((_, i) => concat(batches.map(({ columns }) => columns[i]))),
    };
  }
}

/** Joins neighbouring batches until they reach either size. */
export async function* inPiles(
  batches: AsyncIterable<Batch> | Iterable<Batch>,
  { rows = Infinity, bytes }: { rows?: number; bytes: number },
): AsyncGenerator<Batch> {
  const pile = new Pile();
  for await (const batch of batches) {
    if (pile.rows === 0 && batch.length >= rows) yield batch;
    else pile.add(batch);
    if (pile.rows >= rows || pile.bytes >= bytes) yield pile.drain();
  }
  if (pile.rows > 0) yield pile.drain();
}
