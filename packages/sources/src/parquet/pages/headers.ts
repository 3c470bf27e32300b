/** Splits a column chunk into its pages. */
import { deserializeTCompactProtocol } from 'hyparquet/src/thrift.js';
import { damaged } from './arena';

export interface Page {
  readonly kind: 'dictionary' | 'data';
  readonly encoding: 'plain' | 'dictionary';
  /** Nulls count. */
  readonly length: number;
  /** The definition levels, in the second version of data pages. The first has them in `body`. */
  readonly levels?: Uint8Array;
  readonly body: Uint8Array;
  readonly isCompressed: boolean;
  /** Of `body`, once it is decompressed. */
  readonly size: number;
}

// The numbers that parquet.thrift gives to page types and encodings.
const [DATA_PAGE, DICTIONARY_PAGE, DATA_PAGE_V2] = [0, 2, 3];
const [PLAIN, PLAIN_DICTIONARY, RLE, RLE_DICTIONARY] = [0, 2, 3, 8];
const ENCODINGS = new Map<unknown, Page['encoding']>([
  [PLAIN, 'plain'],
  [PLAIN_DICTIONARY, 'dictionary'],
  [RLE_DICTIONARY, 'dictionary'],
]);

type Fields = Record<`field_${number}`, number>;
type Header = Fields & Record<`field_${5 | 7 | 8}`, Fields>;

/** Nothing, if some page is of a kind or an encoding that is not read here. */
export function pagesOf(chunk: Uint8Array, hasLevels: boolean): Page[] | undefined {
  const reader = { view: new DataView(chunk.buffer, chunk.byteOffset, chunk.length), offset: 0 };
  const pages: Page[] = [];
  while (reader.offset < chunk.length) {
    const header = deserializeTCompactProtocol(reader) as Header;
    const end = reader.offset + header.field_3;
    if (!(end >= reader.offset && end <= chunk.length)) return undefined;
    const page = describePage(header, chunk.subarray(reader.offset, end), hasLevels);
    if (!page) return undefined;
    if (!(page.length >= 0 && page.size >= 0)) throw damaged("a page's header");
    pages.push(page);
    reader.offset = end;
  }
  return pages;
}

function describePage(header: Header, body: Uint8Array, hasLevels: boolean): Page | undefined {
  const { field_1: type, field_2: size } = header;
  const whole = { body, size, isCompressed: true };
  if (type === DICTIONARY_PAGE) {
    return { ...whole, kind: 'dictionary', encoding: 'plain', length: header.field_7.field_1 };
  }
  if (type === DATA_PAGE) {
    const { field_1: length, field_2: encodingNumber, field_3: levelEncoding } = header.field_5;
    const encoding = ENCODINGS.get(encodingNumber);
    if (!encoding || (hasLevels && levelEncoding !== RLE)) return undefined;
    return { ...whole, kind: 'data', encoding, length };
  }
  if (type !== DATA_PAGE_V2) return undefined;
  const {
    field_1: length,
    field_5: levelBytes,
    field_6: repetitionBytes,
    field_7: compressed,
  } = header.field_8;
  const encoding = ENCODINGS.get(header.field_8.field_4);
  if (!encoding || repetitionBytes !== 0) return undefined;
  return {
    kind: 'data',
    encoding,
    length,
    levels: body.subarray(0, levelBytes),
    body: body.subarray(levelBytes),
    size: size - levelBytes,
    isCompressed: Boolean(compressed ?? true) && body.length > levelBytes,
  };
}
