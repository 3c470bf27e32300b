/** The body of a record batch: each array's buffers, in the order of a walk through the schema. */
import { ARROW_TYPE_IDS as ID, type ArrowData, type ArrowType } from '@firesteel/columnar';
import { CODEC_NAMES, loadCodec, type Codec } from './codecs';
import type { FlatTable } from './flatbuffer';
import type { Message, MessageReader } from './messages';

export type Dictionaries = ReadonlyMap<number, NonNullable<ArrowData['dictionary']>>;

type Role = 'nullBitmap' | 'valueOffsets' | 'values';
type Region = readonly number[];

/** Where one array is. */
interface Layout {
  readonly type: ArrowType;
  readonly length: number;
  readonly nullCount: number;
  readonly roles: readonly Role[];
  /** An offset and a size for each role, and then for a view's further buffers. */
  readonly regions: readonly Region[];
  readonly children: readonly Layout[];
}

const NO_BYTES = new Uint8Array(0);
const NO_DICTIONARY = { data: [] };
/** Up to this version, a union has a null bitmap too. */
const VERSION_4 = 3;
const SIZE_BYTES = 8;
const NOT_COMPRESSED = -1;

function rolesOf({ typeId, mode }: ArrowType, version: number): Role[] {
  switch (typeId) {
    case ID.null:
    case ID.runEndEncoded:
      return [];
    case ID.struct:
    case ID.fixedSizeList:
      return ['nullBitmap'];
    case ID.list:
    case ID.largeList:
    case ID.map:
      return ['nullBitmap', 'valueOffsets'];
    case ID.binary:
    case ID.utf8:
    case ID.largeBinary:
    case ID.largeUtf8:
    case ID.listView:
    case ID.largeListView:
      return ['nullBitmap', 'valueOffsets', 'values'];
    case ID.union:
      return (['nullBitmap', 'values', 'valueOffsets'] as const).slice(
        version > VERSION_4 ? 1 : 0,
        2 + mode,
      );
    default:
      return ['nullBitmap', 'values'];
  }
}

function layoutsOf(batch: FlatTable, types: readonly ArrowType[], version: number): Layout[] {
  const [nodes, regions, counts] = [
    batch.structs(1, [8, 8]),
    batch.structs(2, [8, 8]),
    batch.structs(4, [8]),
  ];
  let [node, region, count] = [0, 0, 0];
  function layoutOf(type: ArrowType): Layout {
    const [length, nullCount] = nodes[node++] ?? [];
    const roles = rolesOf(type, version);
    const isView = type.typeId === ID.binaryView || type.typeId === ID.utf8View;
    const wanted = roles.length + (isView ? counts[count++]?.[0] : 0);
    const own = regions.slice(region, (region += wanted));
    if (!(length >= 0) || own.length !== wanted || wanted < roles.length) {
      throw new Error('a record batch does not match the schema');
    }
    const children = type.children.map((child) => layoutOf(child.type));
    return { type, length, nullCount, roles, regions: own, children };
  }
  return types.map(layoutOf);
}

function regionsIn({ regions, children }: Layout): Region[] {
  return [...regions.filter(([, size]) => size !== 0), ...children.flatMap(regionsIn)];
}

function decompressed(stored: Buffer, codec: Codec): Uint8Array {
  const size = Number(stored.readBigInt64LE(0));
  const rest = new Uint8Array(
    stored.buffer,
    stored.byteOffset + SIZE_BYTES,
    stored.length - SIZE_BYTES,
  );
  if (size === NOT_COMPRESSED) return rest;
  const bytes = size === 0 ? NO_BYTES : codec.decode(rest, size);
  if (bytes.length === size) return bytes;
  throw new Error('a compressed buffer has the wrong size');
}

function dataOf(
  layout: Layout,
  bufferAt: (region: Region) => Uint8Array,
  dictionaries: Dictionaries,
): ArrowData {
  const { type, length, nullCount, roles } = layout;
  const buffers = layout.regions.map(bufferAt);
  const bufferFor = (role: Role): Uint8Array => buffers[roles.indexOf(role)] ?? NO_BYTES;
  return {
    type,
    length,
    offset: 0,
    nullCount,
    nullBitmap: bufferFor('nullBitmap'),
    values: bufferFor('values'),
    valueOffsets: bufferFor('valueOffsets'),
    variadicBuffers: buffers.slice(roles.length),
    children: layout.children.map((child) => dataOf(child, bufferAt, dictionaries)),
    dictionary: dictionaries.get(type.id) ?? NO_DICTIONARY,
  };
}

/** Reads single columns of one record batch. */
export class Body {
  readonly rows: number;
  private readonly layouts: readonly Layout[];

  /** `batch` is the message's header, or in a dictionary's message the record batch inside it. */
  constructor(
    private readonly reader: MessageReader,
    private readonly message: Message,
    private readonly batch: FlatTable,
    types: readonly ArrowType[],
  ) {
    this.rows = batch.integer(0, 8);
    this.layouts = layoutsOf(batch, types, message.version);
    if (this.rows < 0 || this.layouts.some(({ length }) => length !== this.rows)) {
      throw new Error("a record batch's columns differ from it in length");
    }
  }

  async column(index: number, dictionaries: Dictionaries): Promise<ArrowData> {
    const { start, end } = this.message;
    let [low, high] = [end - start, 0];
    for (const [offset, size] of regionsIn(this.layouts[index])) {
      if (offset < 0 || size < 0 || start + offset + size > end)
        throw new Error('a buffer is outside its record batch');
      [low, high] = [Math.min(low, offset), Math.max(high, offset + size)];
    }
    const bytes = high === 0 ? Buffer.alloc(0) : await this.reader.bytes(start + low, high - low);
    const codec = await this.codec();
    function bufferAt([offset, size]: Region): Uint8Array {
      if (size === 0) return NO_BYTES;
      const stored = bytes.subarray(offset - low, offset - low + size);
      return codec
        ? decompressed(stored, codec)
        : new Uint8Array(stored.buffer, stored.byteOffset, size);
    }
    return dataOf(this.layouts[index], bufferAt, dictionaries);
  }

  private async codec(): Promise<Codec | undefined> {
    const compression = this.batch.table(3);
    if (!compression) return undefined;
    const name = CODEC_NAMES[compression.integer(0, 1)];
    if (name) return loadCodec(name);
    throw new Error('it is compressed with neither LZ4 nor Zstandard');
  }
}
