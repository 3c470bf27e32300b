/** Reads a row group that is too large to decode at once, a part of each column at a time. */
import {
  BATCH_ROWS,
  FRESH_MEMORY,
  sliceVector,
  type Batch,
  type Vector,
} from '@firesteel/columnar';
import { openFile, type ReadableFile } from '@firesteel/filesystem';
import { decodeColumn, decodeInWasm } from './column-reader';
import { adapterFor, nullVector } from './evolution';
import { DECODED_ROW_BYTES, pageRuns } from './page-runs';
import type { ColumnPiece, RowGroupPiece } from './pieces';
import { typeOfNode } from './schema';

/** About the most that the wanted columns of a row group may take at once. */
const WHOLE_GROUP_BYTES = 48 * 2 ** 20;
/** About what they take together, if they are read in parts. */
const PART_BYTES = 16 * 2 ** 20;
/** Skipping costs more with each part. */
const MAX_NESTED_PARTS = 8;
const NESTED_BATCH_ROWS = 16_384;

function decodedBytes(column: ColumnPiece | undefined): number {
  return (column?.chunks ?? []).reduce((sum, { rawSize, values }) => {
    return sum + rawSize + DECODED_ROW_BYTES * values;
  }, 0);
}

function totalBytes({ columns }: RowGroupPiece): number {
  return columns.reduce((sum, column) => sum + decodedBytes(column), 0);
}

export function isLargeGroup(piece: RowGroupPiece): boolean {
  return totalBytes(piece) > WHOLE_GROUP_BYTES;
}

/** A nested column's pages need not end where rows do, so each part skips the rows before it. */
async function* nestedVectorsOf(
  file: ReadableFile,
  column: ColumnPiece,
  rows: number,
): AsyncGenerator<Vector> {
  const chunks = await Promise.all(column.chunks.map(({ start, size }) => file.read(start, size)));
  const parts = Math.min(MAX_NESTED_PARTS, Math.ceil(decodedBytes(column) / (2 * PART_BYTES)));
  const limit = Math.ceil(rows / Math.max(1, parts));
  for (let offset = 0; offset < rows; offset += limit) {
    yield* decodeInWasm(column, chunks, rows, NESTED_BATCH_ROWS, { offset, limit });
  }
}

async function* vectorsOf(
  file: ReadableFile,
  column: ColumnPiece,
  groupRows: number,
  partRows: number,
): AsyncGenerator<Vector> {
  const { node, chunks } = column;
  if (node.role !== 'leaf' || node.repetition === 'REPEATED') {
    return yield* nestedVectorsOf(file, column, groupRows);
  }
  const runBytes = (decodedBytes(column) * partRows) / groupRows;
  for await (const { bytes, rows } of pageRuns(file, chunks[0], runBytes)) {
    const run = { node, chunks: [{ ...chunks[0], size: bytes.length, values: rows }] };
    yield* await decodeColumn(run, [bytes], { rows, memory: FRESH_MEMORY });
  }
}

/** Hands out the rows of one column in slices of any length. */
class ColumnCursor {
  private vector?: Vector;
  private position = 0;

  constructor(private readonly vectors: AsyncGenerator<Vector>) {}

  /** How many rows can be taken now, which is at least one. */
  async available(): Promise<number> {
    while (!this.vector || this.position === this.vector.length) {
      const next = await this.vectors.next();
      if (next.done) throw new Error('a column has too few rows');
      [this.vector, this.position] = [next.value, 0];
    }
    return this.vector.length - this.position;
  }

  take(length: number): Vector {
    return sliceVector(this.vector!, this.position, (this.position += length));
  }

  async close(): Promise<void> {
    await this.vectors.return(undefined);
  }
}

export async function* readLargeGroup(piece: RowGroupPiece): AsyncGenerator<Batch> {
  const { rows, fields, columns } = piece;
  const partRows = Math.ceil((rows * PART_BYTES) / totalBytes(piece));
  const file = await openFile(piece);
  async function* adapted(column: ColumnPiece, position: number): AsyncGenerator<Vector> {
    const adapt = adapterFor(typeOfNode(column.node), fields[position].type)!;
    for await (const vector of vectorsOf(file, column, rows, partRows)) yield adapt(vector);
  }
  const cursors = columns.map((column, i) => column && new ColumnCursor(adapted(column, i)));
  try {
    for (let left = rows; left > 0;) {
      let length = Math.min(left, BATCH_ROWS);
      for (const cursor of cursors)
        length = Math.min(length, (await cursor?.available()) ?? length);
      const vectors = cursors.map(
        (cursor, i) => cursor?.take(length) ?? nullVector(fields[i].type, length),
      );
      yield { length, columns: vectors };
      left -= length;
    }
  } finally {
    await Promise.all([file, ...cursors].map((each) => each?.close()));
  }
}
