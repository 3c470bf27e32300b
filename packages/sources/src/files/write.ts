/** Writes an RDD's batches as a folder of files, or as one file. */
import { SparkError, type Settings } from '@firesteel/base';
import { portable } from '@firesteel/closure';
import type { Batch } from '@firesteel/columnar';
import {
  compressionOf,
  fileName,
  resolvePath,
  writeOutput,
  writeSingleFile,
  type OverwriteScope,
  type StagedFile,
} from '@firesteel/filesystem';
import { invalidOption, type Environment } from '@firesteel/functions';
import { streamPartitions, throwIfCancelled, type RDD, type TaskContext } from '@firesteel/rdd';
import type { SourceContext } from '../source';
import { layoutOf, writeOptionsOf } from './writing/layout';
import { dynamicScope, partitionScope } from './writing/overwrite';
import { writeParts, type PartsTarget } from './writing/parts';
import {
  MAX_RECORDS_PER_FILE,
  PARQUET_CODEC,
  PARTITION_OVERWRITE_MODE,
  type WriteRequest,
} from './writing/request';

export type { WriteRequest };

const writeTask = portable(
  'sources.writeParts',
  (request: WriteRequest, target: PartsTarget, environment: Environment) =>
    async function* (batches: AsyncIterable<Batch>, task: TaskContext): AsyncGenerator<StagedFile> {
      yield* await writeParts(batches, target, layoutOf(request, environment), task);
    },
);

/** Gives the request the options that the session's settings, or a single file's name, stand for. */
function withDefaults(request: WriteRequest, path: string, settings: Settings): WriteRequest {
  const defaults = new Map([
    ['partitionoverwritemode', settings.get(PARTITION_OVERWRITE_MODE) as string],
  ]);
  if (!writeOptionsOf(request).boolean('singleFile')) {
    defaults.set('maxrecordsperfile', String(settings.get(MAX_RECORDS_PER_FILE)));
  } else if (compressionOf(path)) {
    defaults.set('compression', compressionOf(path)!.name);
  }
  if (request.format.toLowerCase() === 'parquet') {
    defaults.set('compression', settings.get(PARQUET_CODEC));
  }
  return { ...request, options: new Map([...defaults, ...request.options]) };
}

function scopeOf(request: WriteRequest): OverwriteScope | undefined {
  const { partitionBy, overwritten = [] } = request;
  const mode = writeOptionsOf(request).choice('partitionOverwriteMode', ['static', 'dynamic']);
  // As in Spark, a partition that is named in full is emptied even if it gets no rows.
  if (mode === 'dynamic' && overwritten.length < partitionBy.length) return dynamicScope;
  return overwritten.length > 0 ? partitionScope(overwritten) : undefined;
}

/** Readers tell a file's compression by its name, so the two must agree. */
function checkSingleFile(request: WriteRequest, path: string, environment: Environment): void {
  const { keys, rowsPerFile, encoder } = layoutOf(request, environment);
  if (keys.length > 0 || rowsPerFile < Infinity) {
    const other = keys.length > 0 ? 'partitionBy' : 'maxRecordsPerFile';
    throw invalidOption('singleFile', 'true', `false with \`${other}\`, which makes several files`);
  }
  if (compressionOf(encoder.extension) === compressionOf(path)) return;
  throw new SparkError(
    'INVALID_PATH',
    `The name ${fileName(path)} does not tell the compression that is asked for. Have it end in ${encoder.extension}.`,
  );
}

/** Nothing shows at `request.path` unless every task succeeds. */
export async function writeFiles(
  rdd: RDD<Batch>,
  given: WriteRequest,
  { environment, settings }: SourceContext,
): Promise<void> {
  const isSingle = writeOptionsOf(given).boolean('singleFile');
  if (given.path === undefined) {
    throw new SparkError('INVALID_PATH', `Give the path to write the ${given.format} files to.`);
  }
  const path = resolvePath(given.path);
  const request = withDefaults(given, path, settings);
  const scope = scopeOf(request);
  const run = async (input: RDD<Batch>, target: PartsTarget): Promise<StagedFile[]> => {
    const label = `write ${request.format}`;
    const files = await streamPartitions(input, writeTask(request, target, environment), {
      label,
    }).collect();
    // A commit that has begun runs to its end.
    throwIfCancelled();
    return files;
  };
  if (isSingle) {
    checkSingleFile(request, path, environment);
    return writeSingleFile(path, request.mode, (output, singleName) =>
      run(rdd.coalesce(1), { output, singleName }),
    );
  }
  // Faults in the columns and options are found before anything is touched.
  layoutOf(request, environment);
  return writeOutput(path, request.mode, (output) => run(rdd, { output }), scope);
}
