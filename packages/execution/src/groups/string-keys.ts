import {
  BytesBuilder,
  entryCount,
  IntBuilder,
  sameBytes,
  type BytesVector,
  type Entries,
  type IntVector,
  type Vector,
} from '@firesteel/columnar';

/** Past this, few entries are met twice while they are in the processor's cache. */
const MAX_NOTED_ENTRIES = 2 ** 18;

/**
 * One string key of every group, as codes into a pool of strings. Where the key comes from a
 * dictionary or a join table, there are _notes_ on its entries, two numbers each: the string's
 * hash, and its code plus one. So an entry is hashed, compared and copied about once, not once a row.
 */
export class StringKeys {
  readonly codes: IntBuilder;
  private readonly pool: BytesBuilder;
  private dictionary?: Entries;
  private notes: Int32Array | null = null;

  constructor(expected: number) {
    this.codes = new IntBuilder(expected);
    this.pool = new BytesBuilder('string', expected);
  }

  get noteBytes(): number {
    return this.notes?.byteLength ?? 0;
  }

  /** Null if the entries are not likely to repeat. A number is 0 until it is known. */
  notesOn({ entries, length }: BytesVector, rowsRepeat: boolean): Int32Array | null {
    if (entries === this.dictionary) return this.notes;
    const count = entryCount(entries);
    const repeats = rowsRepeat || count < length;
    this.dictionary = entries;
    this.notes = repeats && count <= MAX_NOTED_ENTRIES ? new Int32Array(2 * count) : null;
    return this.notes;
  }

  /** Whether each group's code is its own number, so that `codes` need not be read. */
  get isPlain(): boolean {
    return this.codes.nulls === null && this.pool.length === this.codes.length;
  }

  /** Puts a string in the pool, and returns its code. */
  store(bytes: Uint8Array, start: number, end: number): number {
    this.pool.appendBytes(bytes, start, end);
    return this.pool.length - 1;
  }

  matches(code: number, bytes: Uint8Array, start: number, end: number): boolean {
    const { pool } = this;
    const from = pool.offsets[code];
    const length = end - start;
    return (
      pool.offsets[code + 1] - from === length && sameBytes(pool.bytes, from, bytes, start, length)
    );
  }

  finish(): Vector {
    const { length, nulls, values } = this.codes.finish() as IntVector;
    // A null's code is 0, so there has to be an entry 0.
    if (nulls !== null && this.pool.length === 0) this.pool.append('');
    const { entries } = this.pool.finish() as BytesVector;
    return { layout: 'string', length, nulls, entries, codes: this.isPlain ? null : values };
  }
}
