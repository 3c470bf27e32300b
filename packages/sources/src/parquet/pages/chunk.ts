/**
 * Decodes the commonest column chunks straight into vectors: flat columns, plain or with a
 * dictionary, with Snappy or no compression. That spares the copies into and out of
 * parquet-wasm, which reads everything else.
 */
import { concat, NO_ROW, take, totalLength, type Memory, type Vector } from '@firesteel/columnar';
import type { ColumnPiece } from '../pieces';
import { pagesOf, type Page } from './headers';
import { decodeRuns, isRunOfOnes, MAX_BIT_WIDTH } from './hybrid';
import { plainReaderFor, type PlainReader } from './plain';
import { damaged, Scratch } from './scratch';
import { decompressSnappy } from './snappy';

const pageMemory = new Scratch();
const levelBytes = new Scratch();
const levelMemory = new Scratch();
const codeMemory = new Scratch();

/** The whole chunk as one vector, or nothing if it is not of a kind that is read here. */
export function decodeFlatChunk(
  { node, chunks }: ColumnPiece,
  bytes: Uint8Array,
  rows: number,
  memory: Memory,
): Vector | undefined {
  if (node.role !== 'leaf' || node.repetition === 'REPEATED' || rows === 0) return undefined;
  const [{ codec }] = chunks;
  const readPlain = plainReaderFor(node, memory);
  if (!readPlain || (codec !== 'SNAPPY' && codec !== 'UNCOMPRESSED')) return undefined;
  const isOptional = node.repetition === 'OPTIONAL';
  const pages = pagesOf(bytes, isOptional);
  if (!pages || totalLength(pages.filter((page) => page.kind === 'data')) !== rows)
    return undefined;
  return new ChunkDecoder(readPlain, codec === 'SNAPPY', isOptional, memory, rows).decode(pages);
}

class ChunkDecoder {
  private dictionary?: Vector;
  private readonly parts: Vector[] = [];
  /** The codes of the latest pages, which are looked up in the dictionary all at once. */
  private readonly codes: Int32Array;
  private codeCount = 0;
  private hasNulls = false;

  constructor(
    private readonly readPlain: PlainReader,
    private readonly isSnappy: boolean,
    private readonly isOptional: boolean,
    private readonly memory: Memory,
    rows: number,
  ) {
    this.codes = codeMemory.ints(rows);
  }

  decode(pages: readonly Page[]): Vector | undefined {
    for (const page of pages) {
      this.load(page);
      if (page.kind === 'dictionary') {
        this.lookUpCodes();
        this.dictionary = this.readPlain(pageMemory, 0, page.size, page.length);
      } else if (!this.readData(page)) return undefined;
    }
    this.lookUpCodes();
    return this.parts.length === 1 ? this.parts[0] : concat(this.parts, this.memory);
  }

  private load({ body, size, isCompressed }: Page): void {
    if (this.isSnappy && isCompressed) decompressSnappy(body, size, pageMemory);
    else if (body.length === size) pageMemory.hold(body);
    else throw damaged("a page's header");
  }

  private readData(page: Page): boolean {
    const { start, levels } = this.readLevels(page);
    this.hasNulls ||= levels !== undefined;
    const present = levels ? countOnes(levels) : page.length;
    if (page.encoding === 'plain') {
      this.lookUpCodes();
      const values = this.readPlain(pageMemory, start, page.size, present);
      this.parts.push(
        levels ? take(values, numberPresent(levels), { memory: this.memory }) : values,
      );
      return true;
    }
    const bitWidth = present === 0 ? 0 : pageMemory.bytes[start];
    if (bitWidth > MAX_BIT_WIDTH || !this.dictionary) return false;
    const codes = this.codes.subarray(this.codeCount, (this.codeCount += page.length));
    const runs = { view: pageMemory.view, start: start + 1, end: page.size, bitWidth };
    decodeRuns(runs, codes.subarray(0, present), this.dictionary.length);
    if (levels) spread(codes, present, levels);
    return true;
  }

  /** Where the values start and, if there may be nulls, a 0 for each null and a 1 for each value. */
  private readLevels(page: Page): { start: number; levels?: Int32Array } {
    if (!this.isOptional) return { start: 0 };
    const runs = page.levels
      ? { view: levelBytes.hold(page.levels).view, start: 0, end: page.levels.length }
      : { view: pageMemory.view, start: 4, end: 4 + pageMemory.view.getUint32(0, true) };
    const start = page.levels ? 0 : runs.end;
    if (start > page.size) throw damaged('a page');
    if (isRunOfOnes(runs, page.length)) return { start };
    const levels = levelMemory.ints(page.length);
    decodeRuns({ ...runs, bitWidth: 1 }, levels, 2);
    return { start, levels };
  }

  private lookUpCodes(): void {
    if (this.codeCount === 0) return;
    const options = { mayHaveNoRow: this.hasNulls, memory: this.memory };
    this.parts.push(take(this.dictionary!, this.codes.subarray(0, this.codeCount), options));
    this.codeCount = 0;
  }
}

function countOnes(levels: Int32Array): number {
  let count = 0;
  for (let row = 0; row < levels.length; row++) count += levels[row];
  return count;
}

/** Turns levels into each row's place among the page's values. */
function numberPresent(levels: Int32Array): Int32Array {
  for (let row = 0, next = 0; row < levels.length; row++)
    levels[row] = levels[row] === 0 ? NO_ROW : next++;
  return levels;
}

/** Moves the first `present` codes out to the rows that are not null. */
function spread(codes: Int32Array, present: number, levels: Int32Array): void {
  for (let row = levels.length - 1, next = present; row >= 0; row--) {
    codes[row] = levels[row] === 0 ? NO_ROW : codes[--next];
  }
}
