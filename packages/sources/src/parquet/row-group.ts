/**
 * Reads one row group, in a task: only the bytes of the columns that are wanted. The columns that a
 * sieve tests are decoded first, and the others only at the rows that pass.
 */
import { concat, Loan, sliceVector, take, type Batch, type Vector } from '@firesteel/columnar';
import { openFile } from '@firesteel/filesystem';
import type { Sieve } from '@firesteel/planner';
import { unreadable } from '../files/errors';
import type { Warn } from '../files/format';
import { decodeColumn, evenBatchSize } from './column-reader';
import { adapterFor, nullVector } from './evolution';
import { isLargeGroup, readLargeGroup } from './large-group';
import { openFlatChunk, type Decoding } from './pages';
import type { RowGroupPiece } from './pieces';
import { typeOfNode } from './schema';

/** A sieve that passes more than this share of a row group is not tried on the task's later ones. */
const MAX_PASSING_SHARE = 0.7;
const fruitless = new WeakSet<Sieve>();

class RowGroup {
  length: number;
  readonly memory = new Loan();
  /** The rows that are left, if not all. */
  private selection?: Int32Array;
  private chunks: Uint8Array[][] = [];
  /** The columns so far, by position: one vector, or one for each batch. */
  private readonly decoded = new Map<number, Vector[]>();

  constructor(private readonly piece: RowGroupPiece) {
    this.length = piece.rows;
  }

  async load(sieves: readonly Sieve[]): Promise<void> {
    const { columns } = this.piece;
    if (columns.length > 0) await this.readChunks();
    for (const sieve of sieves)
      if (this.length > 0 && !fruitless.has(sieve)) await this.sift(sieve);
    if (this.length > 0) for (const position of columns.keys()) await this.column(position);
  }

  private async readChunks(): Promise<void> {
    const file = await openFile(this.piece);
    const read = ({ start, size }: { start: number; size: number }): Promise<Uint8Array> =>
      file.read(start, size, this.memory.array(Uint8Array, size));
    try {
      this.chunks = await Promise.all(
        this.piece.columns.map((column) => Promise.all((column?.chunks ?? []).map(read))),
      );
    } finally {
      await file.close();
    }
  }

  private async column(position: number): Promise<Vector[]> {
    if (!this.decoded.has(position)) this.decoded.set(position, await this.decode(position));
    return this.decoded.get(position)!;
  }

  private async decode(position: number): Promise<Vector[]> {
    const column = this.piece.columns[position];
    if (!column) return [nullVector(this.piece.fields[position].type, this.length)];
    const vectors = await decodeColumn(column, this.chunks[position], this.decoding);
    return vectors.map(this.adapter(position));
  }

  private get decoding(): Decoding {
    return { rows: this.piece.rows, selection: this.selection, memory: this.memory };
  }

  private adapter(position: number): (vector: Vector) => Vector {
    const { columns, fields } = this.piece;
    return adapterFor(typeOfNode(columns[position]!.node), fields[position].type)!;
  }

  private async sift(sieve: Sieve): Promise<void> {
    if (await this.siftByDictionary(sieve)) return;
    const { length } = this;
    const columns: Vector[] = [];
    for (const position of sieve.fields) columns.push(whole(await this.column(position)));
    const passing = sieve.select({ length, columns });
    if (passing.length > MAX_PASSING_SHARE * length) fruitless.add(sieve);
    else this.keep(passing);
  }

  /** Tests a column's dictionary in place of its rows. Returns false if it has none that serves. */
  private async siftByDictionary(sieve: Sieve): Promise<boolean> {
    const [position, ...others] = sieve.fields;
    const column = this.piece.columns[position];
    if (!column || others.length > 0 || this.decoded.has(position)) return false;
    const chunk = await openFlatChunk(column, this.chunks[position][0], this.decoding);
    const dictionary = chunk?.dictionary();
    if (!chunk || !dictionary) return false;
    const adapt = this.adapter(position);
    const sifted = chunk.sift(
      sieve.select({ length: dictionary.length, columns: [adapt(dictionary)] }),
    );
    if (!sifted) return false;
    if (sifted.passing.length > MAX_PASSING_SHARE * this.length) fruitless.add(sieve);
    this.keep(sifted.passing);
    if (sifted.vector) this.decoded.set(position, [adapt(sifted.vector)]);
    return true;
  }

  private keep(passing: Int32Array): void {
    const { memory, selection } = this;
    const kept = (vector: Vector): Vector => take(vector, passing, { mayHaveNoRow: false, memory });
    for (const [position, parts] of this.decoded) this.decoded.set(position, [kept(whole(parts))]);
    this.selection = selection ? pick(selection, passing) : passing.slice();
    this.length = passing.length;
  }

  *batches(): Generator<Batch> {
    const size = evenBatchSize(this.length);
    let unreleased = Math.ceil(this.length / size);
    const release = (): void => void (--unreleased === 0 && this.memory.giveBack());
    for (let start = 0; start < this.length; start += size) {
      const end = Math.min(this.length, start + size);
      const columns = this.piece.columns.map((_, position) => {
        const parts = this.decoded.get(position)!;
        return parts.length > 1 ? parts[start / size] : sliceVector(parts[0], start, end);
      });
      yield { length: end - start, columns, release };
    }
  }
}

function whole(parts: readonly Vector[]): Vector {
  return parts.length === 1 ? parts[0] : concat(parts);
}

function pick(rows: Int32Array, places: Int32Array): Int32Array {
  const picked = new Int32Array(places.length);
  for (let i = 0; i < places.length; i++) picked[i] = rows[places[i]];
  return picked;
}

export async function* readRowGroup(
  piece: RowGroupPiece,
  _warn: Warn,
  sieves: readonly Sieve[] = [],
): AsyncGenerator<Batch> {
  try {
    if (isLargeGroup(piece)) return yield* readLargeGroup(piece);
    const group = new RowGroup(piece);
    await group.load(sieves);
    if (group.length > 0) yield* group.batches();
    else group.memory.giveBack();
  } catch (error) {
    throw unreadable(piece.path, 'Parquet', error);
  }
}
