/** The records of a JSON file: one a line, or one after another, or in a top-level array. */
import { SparkError } from '@firesteel/base';
import {
  isJsonArray,
  JsonParser,
  JsonSyntaxFault,
  type Json,
  type JsonSyntax,
} from '@firesteel/functions';
import type { Warn } from '../files/format';
import { filledLines, type Line } from '../files/lines';
import {
  checkUtf8,
  decodeText,
  readSample,
  readText,
  wholeLinesLength,
  type TextFile,
  type TextRange,
} from '../files/text';

/** A document is parsed whole, so its text has to fit in a string and its tree in memory. */
const MAX_DOCUMENT_BYTES = 256 * 1024 * 1024;

export interface JsonRange extends TextRange {
  /** Values may run over several lines, so the range is the whole file. */
  readonly isDocument: boolean;
}

/** A value, or what is wrong in its place. */
export interface JsonRecord extends Line {
  readonly json: Json | JsonSyntaxFault;
}

/** Whether a file's first value runs past the end of its first line. */
export async function isDocument(file: TextFile, syntax: JsonSyntax): Promise<boolean> {
  const [sample, isWhole] = await readSample(file);
  const text = decodeText(sample, 0, isWhole ? sample.length : wholeLinesLength(sample)).trim();
  const parser = new JsonParser(text, syntax);
  const first = parser.next();
  if (first === undefined) return !isWhole;
  if (!(first instanceof JsonSyntaxFault)) return /[\r\n]/.test(text.slice(0, parser.offset));
  return /^[[{]\s*[\r\n]/.test(text) || (!isWhole && first.offset >= text.length);
}

function addRecords(json: Json | JsonSyntaxFault, line: Line, records: JsonRecord[]): void {
  const isList = !(json instanceof JsonSyntaxFault) && isJsonArray(json);
  for (const each of isList ? json : [json])
    records.push({ json: each, text: line.text, offset: line.offset });
}

function parseLines(lines: readonly Line[], syntax: JsonSyntax): JsonRecord[] {
  const records: JsonRecord[] = [];
  for (const line of lines) {
    const parser = new JsonParser(line.text, syntax);
    for (let json = parser.next(); json !== undefined; json = parser.next()) {
      addRecords(json, line, records);
      if (json instanceof JsonSyntaxFault) break;
    }
  }
  return records;
}

async function readDocument(range: TextRange, warn: Warn): Promise<string> {
  const blocks: Buffer[] = [];
  let size = 0;
  for await (const block of readText(range)) {
    blocks.push(block);
    size += block.length;
    if (size <= MAX_DOCUMENT_BYTES) continue;
    const reason = `${range.file.path} is one JSON document of over ${MAX_DOCUMENT_BYTES / 1024 ** 2} MB. Write it with one object a line.`;
    throw new SparkError('FAILED_READ_FILE.NO_HINT', reason);
  }
  const bytes = Buffer.concat(blocks);
  checkUtf8(bytes, range.file, warn);
  return decodeText(bytes, 0, bytes.length);
}

function parseDocument(text: string, syntax: JsonSyntax): JsonRecord[] {
  const records: JsonRecord[] = [];
  const parser = new JsonParser(text, syntax);
  let [start, offset] = [0, 0];
  for (let json = parser.next(); json !== undefined; json = parser.next()) {
    const fault = json instanceof JsonSyntaxFault ? json : undefined;
    const own = text.slice(start, fault ? undefined : parser.offset);
    const lead = fault ? own.slice(0, fault.offset - start) : /^\s*/.exec(own)![0];
    addRecords(json, { text: own.trim(), offset: offset + Buffer.byteLength(lead) }, records);
    if (fault) break;
    [start, offset] = [parser.offset, offset + Buffer.byteLength(own)];
  }
  return records;
}

export async function* jsonRecords(
  range: JsonRange,
  syntax: JsonSyntax,
  warn: Warn,
): AsyncGenerator<JsonRecord[]> {
  if (range.isDocument) yield parseDocument(await readDocument(range, warn), syntax);
  else for await (const lines of filledLines(range, warn)) yield parseLines(lines, syntax);
}
