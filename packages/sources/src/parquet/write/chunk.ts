/** One leaf's part of a row group: a data page, and before it perhaps a dictionary page. */
import { totalLength, type Vector } from '@firesteel/columnar';
import { ByteSink } from '../../files/writing/byte-sink';
import { encodeStruct, type ThriftFields, type ThriftValue } from '../thrift';
import type { PageCodec } from './codecs';
import { NumberValues } from './numbers';
import { bitWidth, IntList, writeHybrid, writeRun } from './runs';
import { PHYSICAL, type Leaf } from './schema';
import type { Slots } from './shred';
import { StringValues } from './strings';
import type { EncodedValues, Values } from './values';

const [PLAIN, RLE, RLE_DICTIONARY] = [{ i32: 0 }, { i32: 3 }, { i32: 8 }];
const [DATA_PAGE, DICTIONARY_PAGE] = [{ i32: 0 }, { i32: 2 }];

/** Memory that the chunks of a file use in turn. */
export class Scratch {
  readonly page = new ByteSink();
  readonly levels = new ByteSink();
  readonly integers = new IntList();
}

export interface Chunk {
  readonly parts: readonly Uint8Array[];
  readonly uncompressedSize: number;
  /** Its entry in the footer. */
  readonly metadata: ThriftValue;
}

interface Page {
  readonly parts: readonly Uint8Array[];
  readonly uncompressedSize: number;
}

function pageOf(content: Uint8Array, header: ThriftFields, codec: PageCodec): Page {
  const body = codec.compress(content);
  const head = encodeStruct({ ...header, 2: { i32: content.length }, 3: { i32: body.length } });
  return { parts: [head, body], uncompressedSize: head.length + content.length };
}

export class ChunkWriter {
  private readonly values: Values;
  /** Stays empty for as long as every slot has a value. */
  private readonly definitions = new IntList();
  private readonly repetitions = new IntList();
  private slotCount = 0;
  private valueCount = 0;

  constructor(
    private readonly leaf: Leaf,
    private readonly scratch: Scratch,
  ) {
    const { physical } = leaf;
    this.values =
      physical === 'bytes' ? new StringValues() : new NumberValues(physical, scratch.integers);
  }

  get bytes(): number {
    return this.values.bytes + 4 * (this.definitions.length + this.repetitions.length);
  }

  add(vector: Vector, { rows, hasGaps, repetitions }: Slots): void {
    if (repetitions !== null) this.repetitions.extend(rows.length).set(repetitions);
    const present = hasGaps || this.definitions.length > 0 ? this.addDefinitions(rows) : rows;
    if (present.length > 0) this.values.add(vector, present);
    this.slotCount += rows.length;
    this.valueCount += present.length;
  }

  /** `offset` is where in the file the chunk will start. */
  finish(offset: number, codec: PageCodec): Chunk {
    const { page } = this.scratch;
    if (this.leaf.repetition > 0) this.writeLevels(this.repetitions.take(), this.leaf.repetition);
    this.writeLevels(this.definitions.take(), this.leaf.definition);
    const encoded = this.values.finish(page);
    const { dictionary } = encoded;
    const header = {
      1: { i32: this.slotCount },
      2: dictionary ? RLE_DICTIONARY : PLAIN,
      3: RLE,
      4: RLE,
    };
    const pages = [pageOf(page.take(), { 1: DATA_PAGE, 5: { struct: header } }, codec)];
    if (dictionary) {
      const description = { struct: { 1: { i32: dictionary.size }, 2: PLAIN } };
      pages.unshift(pageOf(dictionary.bytes, { 1: DICTIONARY_PAGE, 7: description }, codec));
    }
    const chunk = this.chunkOf(pages, encoded, offset, codec);
    [this.slotCount, this.valueCount] = [0, 0];
    return chunk;
  }

  /** Returns the rows that have a value. */
  private addDefinitions(rows: Int32Array): Int32Array {
    const { definition } = this.leaf;
    this.definitions.extend(this.slotCount - this.definitions.length).fill(definition);
    const levels = this.definitions.extend(rows.length);
    const present = new Int32Array(rows.length);
    let count = 0;
    for (let i = 0; i < rows.length; i++) {
      levels[i] = rows[i] < 0 ? ~rows[i] : definition;
      if (rows[i] >= 0) present[count++] = rows[i];
    }
    return present.subarray(0, count);
  }

  private writeLevels(levels: Int32Array, greatest: number): void {
    const { page, levels: sink } = this.scratch;
    if (levels.length > 0) writeHybrid(levels, bitWidth(greatest), sink);
    else writeRun(greatest, this.slotCount, bitWidth(greatest), sink);
    page.int32(sink.length);
    page.append(sink.take());
  }

  private chunkOf(
    pages: readonly Page[],
    { dictionary, bounds }: EncodedValues,
    offset: number,
    codec: PageCodec,
  ): Chunk {
    const parts = pages.flatMap((each) => each.parts);
    const uncompressedSize = pages.reduce((sum, each) => sum + each.uncompressedSize, 0);
    const statistics = {
      3: { i64: this.slotCount - this.valueCount },
      5: bounds?.[1],
      6: bounds?.[0],
    };
    const details = {
      1: { i32: PHYSICAL[this.leaf.physical] },
      2: dictionary ? [PLAIN, RLE, RLE_DICTIONARY] : [PLAIN, RLE],
      3: this.leaf.path,
      4: { i32: codec.number },
      5: { i64: this.slotCount },
      6: { i64: uncompressedSize },
      7: { i64: totalLength(parts) },
      9: { i64: offset + (dictionary ? totalLength(pages[0].parts) : 0) },
      11: dictionary && { i64: offset },
      12: { struct: statistics },
      13: pageCounts(dictionary !== undefined),
    };
    return {
      parts,
      uncompressedSize,
      metadata: { struct: { 2: { i64: 0 }, 3: { struct: details } } },
    };
  }
}

/** Tells readers that all of a chunk's values are in its dictionary, without their reading it. */
function pageCounts(hasDictionary: boolean): ThriftValue[] {
  const one = (type: ThriftValue, encoding: ThriftValue): ThriftValue => ({
    struct: { 1: type, 2: encoding, 3: { i32: 1 } },
  });
  return hasDictionary
    ? [one(DICTIONARY_PAGE, PLAIN), one(DATA_PAGE, RLE_DICTIONARY)]
    : [one(DATA_PAGE, PLAIN)];
}
