/** Reads one row group, in a task: only the bytes of the columns that are wanted. */
import {
  BATCH_ROWS,
  Loan,
  totalLength,
  type Memory,
  type Batch,
  type Field,
  type Vector,
} from '@firesteel/columnar';
import { openFile, type ReadableFile } from '@firesteel/filesystem';
import { unreadable } from '../files/errors';
import { decodeColumn, type Decoding } from './column-reader';
import { adapterFor, nullVector } from './evolution';
import type { ColumnPiece, RowGroupPiece } from './pieces';
import { typeOfNode } from './schema';

function readChunks(
  file: ReadableFile,
  column: ColumnPiece | undefined,
  memory: Memory,
): Promise<Buffer[]> {
  return Promise.all(
    (column?.chunks ?? []).map(({ start, size }) =>
      file.read(start, size, memory.array(Uint8Array, size)),
    ),
  );
}

function decodeField(
  field: Field,
  column: ColumnPiece,
  chunks: Buffer[],
  target: Decoding,
): Vector[] {
  const { rows } = target;
  const vectors = decodeColumn(column, chunks, target);
  if (totalLength(vectors) !== rows) {
    throw new Error(`column \`${field.name}\` has ${totalLength(vectors)} of ${rows} rows`);
  }
  return vectors.map(adapterFor(typeOfNode(column.node), field.type)!);
}

async function readColumns(
  piece: RowGroupPiece,
  target: Decoding,
): Promise<(Vector[] | undefined)[]> {
  const { path, fields, columns } = piece;
  if (columns.length === 0) return [];
  const file = await openFile(path);
  try {
    const chunks = await Promise.all(
      columns.map((column) => readChunks(file, column, target.memory)),
    );
    return columns.map((column, i) => column && decodeField(fields[i], column, chunks[i], target));
  } catch (error) {
    throw unreadable(path, 'Parquet', error);
  } finally {
    await file.close();
  }
}

export async function* readRowGroup(piece: RowGroupPiece): AsyncGenerator<Batch> {
  const { rows, fields } = piece;
  const batchSize = Math.ceil(rows / Math.ceil(rows / BATCH_ROWS));
  const memory = new Loan();
  const columns = await readColumns(piece, { rows, batchSize, memory });
  let unreleased = Math.ceil(rows / batchSize);
  function release(): void {
    if (--unreleased === 0) memory.giveBack();
  }
  for (let start = 0; start < rows; start += batchSize) {
    const length = Math.min(batchSize, rows - start);
    yield {
      length,
      columns: columns.map((vectors, i) => vectors?.shift() ?? nullVector(fields[i].type, length)),
      release,
    };
  }
}
