/** The records of a JSON file: one a line, or one after another, or in a top-level array. */
import {
  checkEncoding,
  decodeRecord,
  decoderFor,
  locateFault,
  RecordFault,
  TextBlocks,
  wholeLinesLength,
  type RecordRules,
  type TextFile,
  type TextRange,
} from '@firesteel/filesystem';
import {
  isJsonArray,
  JsonObject,
  JsonParser,
  JsonSyntaxFault,
  printJson,
  type Json,
  type JsonSyntax,
} from '@firesteel/functions';
import { excerptOf } from '../files/errors';
import type { Warn } from '../files/format';
import { LENIENCY_ADVICE } from '../files/malformed';
import { MAX_RECORD_BYTES, readSample } from '../files/text';
import { DocumentCutter, isLineEnd } from './document';
import { JsonScanner, OPEN_OBJECT } from './scanner';

const LINES: RecordRules = {
  limit: MAX_RECORD_BYTES,
  advice: 'If the line is an array of records, set `multiLine`.',
};

const DOCUMENTS: RecordRules = {
  limit: 256 * 2 ** 20,
  advice: 'Look for a bracket that is never closed, or put the records in a top-level array.',
  ignoresLines: true,
};

export interface JsonRange extends TextRange {
  /** Values may run over several lines, so the range is the whole file. */
  readonly isDocument: boolean;
}

/** A value, or what is wrong in its place. */
export interface JsonRecord {
  readonly json: Json | JsonSyntaxFault;
  readonly text: string;
  /** Where in the file it starts, or goes wrong. */
  readonly offset: number;
}

/** Is given each record as bytes first, and then parsed if it made nothing of those. */
export interface RecordConsumer {
  /** Reads the object at the scanner, for now. */
  scan(scanner: JsonScanner): boolean;
  /** Keeps or undoes what `scan` did. */
  settle(isKept: boolean): void;
  add(record: JsonRecord): void;
}

export function faultOf({ json, text, offset }: JsonRecord, misfit?: string): RecordFault {
  let reason = misfit;
  if (json instanceof JsonSyntaxFault) {
    const found = text.slice(json.offset).trim();
    const place = found ? `at ${excerptOf(found)}` : 'where it ends';
    reason = `this is not JSON, as ${json.expected} was expected ${place}`;
  } else if (!(json instanceof JsonObject)) {
    reason = `${excerptOf(printJson(json))} is not an object`;
  }
  return new RecordFault(offset, `${reason}. ${LENIENCY_ADVICE}`);
}

/** Whether a file's first value runs past the end of its first line. */
export async function isDocument(file: TextFile, syntax: JsonSyntax): Promise<boolean> {
  const [sample, isWhole] = await readSample(file);
  const text = decodeRecord(sample, 0, isWhole ? sample.length : wholeLinesLength(sample)).trim();
  const parser = new JsonParser(text, syntax);
  const first = parser.next();
  if (first === undefined) return !isWhole;
  if (!(first instanceof JsonSyntaxFault)) return /[\r\n]/.test(text.slice(0, parser.offset));
  const isPastFirstLine = /[\r\n]/.test(text.slice(0, first.offset));
  const opensDocument = /^(\[|\{\s*[\r\n])/.test(text) && isPastFirstLine;
  return opensDocument || (!isWhole && first.offset >= text.length);
}

export class RecordWalker {
  private readonly blocks: TextBlocks;
  private readonly cutter: DocumentCutter;

  constructor(
    private readonly range: JsonRange,
    private readonly syntax: JsonSyntax,
    private readonly consumer: RecordConsumer,
  ) {
    this.blocks = new TextBlocks(range, range.isDocument ? DOCUMENTS : LINES);
    this.cutter = new DocumentCutter(syntax);
  }

  /** Hands the consumer every record. After each block, yields how many bytes have been walked. */
  async *walk(warn: Warn): AsyncGenerator<number> {
    const { blocks, range } = this;
    try {
      for await (const block of blocks) {
        const used = range.isDocument
          ? this.walkDocument(block, warn)
          : this.walkLines(block, warn);
        blocks.handBack(block.length - used);
        yield blocks.offset + used - range.start;
      }
      if (this.cutter.isInArray) this.addMissing("']'", '', blocks.offset);
    } catch (error) {
      throw await locateFault(range.file, error);
    }
  }

  private walkLines(block: Buffer, warn: Warn): number {
    const isUtf8 = checkEncoding(block, this.range.file, warn);
    const scanner = new JsonScanner(block, false);
    for (; scanner.at < block.length; scanner.at++) {
      const start = scanner.at;
      if (isLineEnd(scanner.peek())) continue;
      const isRead = isUtf8 && this.scan(scanner) && isLineEnd(scanner.peek());
      this.consumer.settle(isRead);
      if (isRead) continue;
      for (scanner.at = start; !isLineEnd(block[scanner.at]);) scanner.at++;
      this.parse(block, start, scanner.at);
    }
    return block.length;
  }

  private walkDocument(block: Buffer, warn: Warn): number {
    const scanner = new JsonScanner(block, true);
    // A block may end inside a character, but not its last object.
    const objects = block.subarray(0, block.lastIndexOf('}') + 1);
    const isUtf8 = checkEncoding(objects, this.range.file, warn);
    return this.cutter.cut(block, this.blocks.isLast, {
      value: (start, end) => {
        scanner.at = start;
        const isRead = isUtf8 && this.scan(scanner) && scanner.at === end;
        this.consumer.settle(isRead);
        if (!isRead) this.parse(block, start, end);
      },
      missing: (expected, at) => {
        this.addMissing(expected, block.toString('latin1', at, at + 1), this.blocks.offset + at);
      },
    });
  }

  private scan(scanner: JsonScanner): boolean {
    return scanner.peek() === OPEN_OBJECT && this.consumer.scan(scanner);
  }

  private addMissing(expected: string, text: string, offset: number): void {
    this.consumer.add({ json: new JsonSyntaxFault(expected, 0), text, offset });
  }

  /** A line may hold several values, and each element of an array there is a record. */
  private parse(block: Buffer, start: number, end: number): void {
    const text = decoderFor(this.range.file)(block, start, end);
    const offset = this.blocks.offset + start;
    const parser = new JsonParser(text, this.syntax);
    for (let json = parser.next(); json !== undefined; json = parser.next()) {
      if (json instanceof JsonSyntaxFault) {
        const before = Math.min(Buffer.byteLength(text.slice(0, json.offset)), end - start);
        return this.consumer.add({ json, text, offset: offset + before });
      }
      const records = isJsonArray(json) && !this.range.isDocument ? json : [json];
      for (const each of records) this.consumer.add({ json: each, text, offset });
    }
  }
}
