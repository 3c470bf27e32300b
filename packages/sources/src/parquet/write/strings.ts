/** The values of STRING and BINARY columns: codes while there are few distinct ones, and then plain. */
import { compareBytes, copyBytes, type BytesVector, type Vector } from '@firesteel/columnar';
import { ByteSink } from '../../files/writing/byte-sink';
import { BytesDictionary } from '../../files/writing/dictionaries';
import { IntList } from './runs';
import { MOST_DICTIONARY_ENTRIES, writeCodes, type EncodedValues, type Values } from './values';

const LARGEST_DICTIONARY = 1024 * 1024;
/** Longer bounds would swell the footer. */
const LONGEST_BOUND = 256;
const LENGTH_BYTES = 4;

function appendPlain({ entries, codes }: BytesVector, rows: Int32Array, sink: ByteSink): void {
  const { bytes, offsets } = entries;
  for (let i = 0; i < rows.length; i++) {
    const entry = codes === null ? rows[i] : codes[rows[i]];
    const length = offsets[entry + 1] - offsets[entry];
    sink.int32(length);
    copyBytes(bytes, offsets[entry], offsets[entry + 1], sink.reserve(length), sink.length);
    sink.length += length;
  }
}

function appendEntry({ content, offsets }: BytesDictionary, code: number, sink: ByteSink): void {
  sink.int32(offsets[code + 1] - offsets[code]);
  sink.append(content.bytes, offsets[code], offsets[code + 1]);
}

/** Of values in the plain encoding, where each follows its length. */
function boundsOf(plain: Uint8Array): EncodedValues['bounds'] {
  if (plain.length === 0) return undefined;
  const view = new DataView(plain.buffer, plain.byteOffset, plain.length);
  let [leastStart, leastEnd] = [LENGTH_BYTES, LENGTH_BYTES + view.getInt32(0, true)];
  let [greatestStart, greatestEnd] = [leastStart, leastEnd];
  for (let end = leastEnd; end < plain.length;) {
    const start = end + LENGTH_BYTES;
    end = start + view.getInt32(end, true);
    if (compareBytes(plain, start, end, plain, leastStart, leastEnd) < 0) {
      [leastStart, leastEnd] = [start, end];
    } else if (compareBytes(plain, start, end, plain, greatestStart, greatestEnd) > 0) {
      [greatestStart, greatestEnd] = [start, end];
    }
  }
  if (Math.max(leastEnd - leastStart, greatestEnd - greatestStart) > LONGEST_BOUND)
    return undefined;
  return [plain.slice(leastStart, leastEnd), plain.slice(greatestStart, greatestEnd)];
}

export class StringValues implements Values {
  private dictionary?: BytesDictionary = new BytesDictionary();
  private readonly codes = new IntList();
  private readonly plain = new ByteSink();
  /** What the coded values would take if they were plain, which they may yet have to be. */
  private codedBytes = 0;

  get bytes(): number {
    return this.plain.length + this.codedBytes;
  }

  add(vector: Vector, rows: Int32Array): void {
    const { dictionary } = this;
    if (!dictionary) return appendPlain(vector as BytesVector, rows, this.plain);
    const codes = this.codes.extend(rows.length);
    dictionary.encode(vector as BytesVector, rows, codes);
    const { size, content } = dictionary;
    this.codedBytes += rows.length * (LENGTH_BYTES + content.length / Math.max(1, size));
    // A few long strings that repeat would be far larger plain.
    const isHeavy = content.length > LARGEST_DICTIONARY && 4 * size > this.codes.length;
    if (size > MOST_DICTIONARY_ENTRIES || isHeavy) this.dropDictionary();
  }

  finish(page: ByteSink): EncodedValues {
    if (this.dictionary && 2 * this.dictionary.size >= this.codes.length) this.dropDictionary();
    const { dictionary } = this;
    [this.dictionary, this.codedBytes] = [new BytesDictionary(), 0];
    if (!dictionary) {
      const plain = this.plain.take();
      page.append(plain);
      return { bounds: boundsOf(plain) };
    }
    const { size } = dictionary;
    writeCodes(this.codes.take(), size, page);
    for (let code = 0; code < size; code++) appendEntry(dictionary, code, this.plain);
    const bytes = this.plain.take();
    return { bounds: boundsOf(bytes), dictionary: { bytes, size } };
  }

  private dropDictionary(): void {
    const codes = this.codes.take();
    for (let i = 0; i < codes.length; i++) appendEntry(this.dictionary!, codes[i], this.plain);
    [this.dictionary, this.codedBytes] = [undefined, 0];
  }
}
