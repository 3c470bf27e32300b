/** What a task does with its batches: it writes them as files, for the driver to commit. */
import { sliceBatch, type Batch } from '@firesteel/columnar';
import {
  createStagedFile,
  type StagedFile,
  type StagedOutput,
  type StagedWriter,
} from '@firesteel/filesystem';
import type { TaskContext } from '@firesteel/rdd';
import type { BatchWriter } from '../format';
import { FolderRows } from './folder-rows';
import { FolderIndex } from './folders';
import type { Layout } from './layout';

export interface PartsTarget {
  readonly output: StagedOutput;
  /** The name of the only file, if there is to be just one. */
  readonly singleName?: string;
}

/** The files of one task, of which one is open at a time. */
class PartFiles {
  readonly finished: StagedFile[] = [];
  private open?: { file: StagedWriter; writer: BatchWriter; rows: number };
  private folder = '';
  private serial = 0;

  constructor(
    private readonly target: PartsTarget,
    private readonly layout: Layout,
    private readonly task: TaskContext,
  ) {}

  async enter(folder: string): Promise<void> {
    await this.finish();
    [this.folder, this.serial] = [folder, 0];
  }

  async write(batch: Batch): Promise<void> {
    const { rowsPerFile } = this.layout;
    for (let start = 0; start < batch.length;) {
      this.task.throwIfCancelled();
      if (!this.open) await this.begin();
      const open = this.open!;
      const count = Math.min(batch.length - start, rowsPerFile - open.rows);
      await open.writer.write(
        count === batch.length ? batch : sliceBatch(batch, start, start + count),
      );
      start += count;
      open.rows += count;
      const isFull = open.rows === rowsPerFile || open.writer.isFull;
      if (isFull && this.target.singleName === undefined) await this.finish();
    }
  }

  async begin(): Promise<void> {
    const file = await createStagedFile(
      this.target.output,
      this.target.singleName ?? this.nextName(),
    );
    try {
      this.open = { file, writer: await this.layout.encoder.open(file), rows: 0 };
    } catch (error) {
      await file.abandon();
      throw error;
    }
  }

  async finish(): Promise<void> {
    if (!this.open) return;
    await this.open.writer.finish?.();
    this.finished.push(await this.open.file.finish());
    this.open = undefined;
  }

  async abandon(): Promise<void> {
    await this.open?.file.abandon();
  }

  private nextName(): string {
    const part = String(this.task.partition).padStart(5, '0');
    const serial = String(this.serial++).padStart(3, '0');
    return `${this.folder}part-${part}-${this.target.output.id}-c${serial}${this.layout.encoder.extension}`;
  }
}

async function writeByFolder(
  batches: AsyncIterable<Batch>,
  files: PartFiles,
  { fields, keys, stored, environment }: Layout,
  task: TaskContext,
): Promise<void> {
  const index = new FolderIndex(
    keys.map((key) => fields[key]),
    environment,
  );
  const rows = new FolderRows(
    stored.map((column) => fields[column].type),
    task,
  );
  for await (const { length, columns } of batches) {
    if (length === 0) continue;
    const numbers = index.numbersOf(keys.map((key) => columns[key]));
    rows.add({ length, columns: stored.map((column) => columns[column]) }, numbers);
  }
  for (const [number, folder] of index.folders.entries()) {
    await files.enter(folder);
    for (const batch of rows.take(number)) await files.write(batch);
  }
}

export async function writeParts(
  batches: AsyncIterable<Batch>,
  target: PartsTarget,
  layout: Layout,
  task: TaskContext,
): Promise<StagedFile[]> {
  const files = new PartFiles(target, layout, task);
  task.onCompletion(() => files.abandon());
  if (layout.keys.length > 0) {
    await writeByFolder(batches, files, layout, task);
  } else {
    // Even with no rows there is one file, from which a reader can learn the columns.
    if (task.partition === 0) await files.begin();
    for await (const batch of batches) {
      await files.write(batch);
      batch.release?.();
    }
  }
  await files.finish();
  return files.finished;
}
