import { readFileSync } from 'node:fs';
import { Loan, valuesOf } from '@firesteel/columnar';
import { listFiles } from '@firesteel/filesystem';
import { expect } from 'vitest';
import { decodeInWasm } from '../../src/parquet/column-reader';
import { readFooter } from '../../src/parquet/footer';
import { decodeFlatChunk } from '../../src/parquet/pages';

/** Each column chunk of a file, with its bytes. */
export async function chunksOf(path) {
  const content = readFileSync(path);
  const { rowGroups } = await readFooter((await listFiles([path]))[0]);
  return rowGroups.flatMap(({ rows, columns }) =>
    columns.map((column) => {
      const [{ start, size }] = column.chunks;
      return { column, rows, bytes: content.subarray(start, start + size) };
    }),
  );
}

/** Checks the page decoder against parquet-wasm, and returns how many chunks it took on. */
export async function compareDecoders(path) {
  let count = 0;
  for (const { column, rows, bytes } of await chunksOf(path)) {
    const memory = new Loan();
    const vector = await decodeFlatChunk(column, bytes, { rows, memory });
    if (!vector) continue;
    const theirs = decodeInWasm(column, [bytes], rows, rows).flatMap((each) => valuesOf(each));
    expect(valuesOf(vector), `${path} ${column.node.name}`).toEqual(theirs);
    const selection = Int32Array.from(theirs.keys()).filter((row) => row % 7 === 0);
    const some = await decodeFlatChunk(column, bytes, { rows, selection, memory });
    expect(valuesOf(some)).toEqual(Array.from(selection, (row) => theirs[row]));
    memory.giveBack();
    count++;
  }
  return count;
}
