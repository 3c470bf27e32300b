import { decodeBatches, encodeBatches, type Batch } from '@firesteel/columnar';
import type { SpillFile, TaskContext } from '@firesteel/rdd';
import { inPieces } from '../operators/batches';

/** Rows on disk, in pages, until the task ends. */
export class BatchFile {
  rows = 0;
  /** The number of each page's first row. */
  readonly pageStarts: number[] = [];
  private readonly file: SpillFile;

  constructor(
    private readonly context: TaskContext,
    private readonly pageBytes: number,
  ) {
    this.file = context.spillFile();
  }

  append(batch: Batch): void {
    for (const page of inPieces(batch, this.pageBytes)) {
      this.file.append(encodeBatches([page]));
      this.pageStarts.push(this.rows);
      this.rows += page.length;
    }
  }

  page(index: number): Batch {
    this.context.throwIfCancelled();
    return decodeBatches(this.file.readAt(index))[0];
  }

  *pages(): Generator<Batch, undefined> {
    for (let index = 0; index < this.pageStarts.length; index++) yield this.page(index);
  }

  /** Reads the pages for the last time. */
  *drain(): Generator<Batch, undefined> {
    yield* this.pages();
    this.remove();
  }

  remove(): void {
    this.file.remove();
  }
}
