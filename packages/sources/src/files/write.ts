/** Writes an RDD's batches as a folder of files: one or more for each task and partition. */
import { didYouMean, SparkError } from '@firesteel/base';
import { portable } from '@firesteel/closure';
import { childTypes, takeBatch, valuesOf, type Batch, type Field } from '@firesteel/columnar';
import {
  createStagedFile,
  writeOutput,
  type OutputMode,
  type StagedFile,
  type StagedOutput,
  type StagedWriter,
} from '@firesteel/filesystem';
import { textFormatter, type Environment } from '@firesteel/functions';
import { streamPartitions, type RDD, type TaskContext } from '@firesteel/rdd';
import type { SourceContext } from '../source';
import type { BatchWriter, FileEncoder } from './format';
import { checkFields, formatNamed } from './formats';
import { indexOfName } from './names';
import { partitionFolder } from './partitions';
import { optionsFor } from './source';

export interface WriteRequest {
  readonly format: string;
  readonly path: string;
  /** The columns of the batches. */
  readonly fields: readonly Field[];
  readonly partitionBy: readonly string[];
  readonly mode: OutputMode;
  /** Keys are in lower case. */
  readonly options: ReadonlyMap<string, string>;
}

/** A task that meets more partitions than this finishes the oldest file, and may begin another later. */
const MAX_OPEN_FILES = 64;

interface Layout {
  /** The indexes of the columns that go into folders' names, and of those that go into files. */
  readonly keys: readonly number[];
  readonly stored: readonly number[];
  readonly encoder: FileEncoder;
}

function keyIndex(fields: readonly Field[], name: string): number {
  const index = indexOfName(fields, name);
  if (index < 0) {
    const advice = didYouMean(
      name,
      fields.map((field) => field.name),
    );
    throw new SparkError(
      'UNRESOLVED_COLUMN.WITH_SUGGESTION',
      `There is no column \`${name}\` to partition by.${advice}`,
    );
  }
  if (childTypes(fields[index].type).length === 0) return index;
  throw new SparkError(
    'INVALID_PARTITION_COLUMN_DATA_TYPE',
    `Column \`${name}\` is nested, so it cannot name a folder.`,
  );
}

function layoutOf(
  { format: name, fields, partitionBy, options }: WriteRequest,
  environment: Environment,
): Layout {
  const format = formatNamed(name);
  const keys = partitionBy.map((column) => keyIndex(fields, column));
  const stored = [...fields.keys()].filter((index) => !keys.includes(index));
  if (stored.length === 0) {
    throw new SparkError(
      'ALL_PARTITION_COLUMNS_NOT_ALLOWED',
      'At least one column must be left to go into the files.',
    );
  }
  const inFiles = stored.map((index) => fields[index]);
  checkFields(format, inFiles);
  return {
    keys,
    stored,
    encoder: format.encoder({ fields: inFiles, options: optionsFor(format, options), environment }),
  };
}

/** The rows of a batch, by the folder that they belong in. */
function rowsByFolder(
  batch: Batch,
  fields: readonly Field[],
  keys: readonly number[],
  environment: Environment,
): Map<string, number[]> {
  const names = keys.map((index) => {
    const { name, type } = fields[index];
    const format = textFormatter(type, environment);
    return valuesOf(batch.columns[index]).map((value) =>
      partitionFolder(name, value === null ? null : format(value)),
    );
  });
  const folders = new Map<string, number[]>();
  for (let row = 0; row < batch.length; row++) {
    const folder = names.map((column) => `${column[row]}/`).join('');
    if (!folders.has(folder)) folders.set(folder, []);
    folders.get(folder)!.push(row);
  }
  return folders;
}

/** The files of one task. */
class PartFiles {
  readonly finished: StagedFile[] = [];
  private readonly open = new Map<string, { file: StagedWriter; writer: BatchWriter }>();
  private count = 0;

  constructor(
    private readonly output: StagedOutput,
    private readonly encoder: FileEncoder,
    private readonly partition: number,
  ) {}

  async write(folder: string, batch: Batch): Promise<void> {
    const writer = this.open.get(folder)?.writer ?? (await this.begin(folder));
    await writer.write(batch);
    if (writer.isFull) await this.finish(folder);
  }

  async begin(folder: string): Promise<BatchWriter> {
    if (this.open.size >= MAX_OPEN_FILES) await this.finish(this.open.keys().next().value!);
    const [part, serial] = [
      String(this.partition).padStart(5, '0'),
      String(this.count++).padStart(3, '0'),
    ];
    const name = `${folder}part-${part}-${this.output.id}-c${serial}${this.encoder.extension}`;
    const file = await createStagedFile(this.output, name);
    const writer = await this.encoder.open(file);
    this.open.set(folder, { file, writer });
    return writer;
  }

  async finishAll(): Promise<void> {
    for (const folder of [...this.open.keys()]) await this.finish(folder);
  }

  /** Closes what a failed task left open. The commit removes the files. */
  async abandon(): Promise<void> {
    await Promise.allSettled(Array.from(this.open.values(), ({ file }) => file.close()));
  }

  private async finish(folder: string): Promise<void> {
    const { file, writer } = this.open.get(folder)!;
    await writer.finish?.();
    this.open.delete(folder);
    await file.close();
    this.finished.push(file.staged);
  }
}

const writeParts = portable(
  'sources.writeParts',
  (request: WriteRequest, output: StagedOutput, environment: Environment) => {
    return async function* (
      batches: AsyncIterable<Batch>,
      task: TaskContext,
    ): AsyncGenerator<StagedFile> {
      const { keys, stored, encoder } = layoutOf(request, environment);
      const files = new PartFiles(output, encoder, task.partition);
      task.onCompletion(() => files.abandon());
      // Even with no rows there is one file, from which a reader can learn the columns.
      if (task.partition === 0 && keys.length === 0) await files.begin('');
      for await (const batch of batches) {
        const data = { length: batch.length, columns: stored.map((index) => batch.columns[index]) };
        if (keys.length === 0) {
          if (batch.length > 0) await files.write('', data);
          continue;
        }
        for (const [folder, rows] of rowsByFolder(batch, request.fields, keys, environment)) {
          await files.write(folder, takeBatch(data, Int32Array.from(rows)));
        }
      }
      await files.finishAll();
      yield* files.finished;
    };
  },
);

/** Nothing shows at `request.path` unless every task succeeds. */
export async function writeFiles(
  rdd: RDD<Batch>,
  request: WriteRequest,
  { environment }: SourceContext,
): Promise<void> {
  layoutOf(request, environment);
  await writeOutput(request.path, request.mode, (output) => {
    const label = `write ${request.format}`;
    return streamPartitions(rdd, writeParts(request, output, environment), { label }).collect();
  });
}
