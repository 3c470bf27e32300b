/** Text files, as one column with a row for each line. */
import { SparkError } from '@firesteel/base';
import { BytesBuilder, field, STRING, type Batch, type Field } from '@firesteel/columnar';
import {
  CARRIAGE_RETURN,
  inspectText,
  LINE_FEED,
  locateFault,
  readLineBlocks,
  repairLines,
  splitFile,
  TextBlocks,
  type FileSplit,
} from '@firesteel/filesystem';
import { invalidOption } from '@firesteel/functions';
import type { FileFormat, FileRequest, FileTable, Warn } from './files/format';
import { textEncoder } from './files/writing/text-encoder';
import {
  BATCH_TEXT_BYTES,
  contentBytes,
  declaredEncoding,
  ENCODING_OPTIONS,
  rangeSizeFor,
} from './files/text';

const ASSUMED_LINE_BYTES = 100;
const RECORDS = { limit: 511 * 2 ** 20, advice: 'Check `lineSep`.', ignoresLines: true };

interface TextPiece {
  readonly split: FileSplit;
  readonly encoding?: string;
  /** What ends a row, if not any line break. With `null`, only the end of the file does. */
  readonly terminator?: string | null;
  /** How many times the one column is wanted. */
  readonly width: number;
}

/** Adds the rows of one block. */
type AddRows = (rows: BytesBuilder) => void;

function expectOneColumn(fields: readonly Field[]): readonly Field[] {
  if (fields.length === 1) return fields;
  const reason = `A text file holds one column of strings, and not ${fields.length}. Use CSV or JSON.`;
  throw new SparkError('UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE', reason);
}

function addLines(block: Buffer, rows: BytesBuilder): void {
  const bytes = new Uint8Array(block.buffer, block.byteOffset, block.length);
  for (let start = 0; start < bytes.length;) {
    let end = start;
    while (bytes[end] !== LINE_FEED && bytes[end] !== CARRIAGE_RETURN) end++;
    rows.appendBytes(bytes, start, end);
    start = end + (bytes[end] === CARRIAGE_RETURN && bytes[end + 1] === LINE_FEED ? 2 : 1);
  }
}

async function* lines({ split, encoding }: TextPiece, warn: Warn): AsyncGenerator<AddRows> {
  for await (const block of readLineBlocks(split, warn, encoding)) {
    yield (rows) => addLines(block, rows);
  }
}

async function* terminatedRecords(piece: TextPiece, warn: Warn): AsyncGenerator<AddRows> {
  const file = await inspectText(piece.split, piece.encoding);
  const blocks = new TextBlocks({ file, start: 0, end: Infinity }, RECORDS);
  const mark = Buffer.from(piece.terminator ?? '');
  function addRecords(block: Buffer, rows: BytesBuilder): void {
    let start = 0;
    while (start < block.length) {
      const found = mark.length > 0 ? block.indexOf(mark, start) : -1;
      if (found < 0 && !blocks.isLast) return blocks.handBack(block.length - start);
      const end = found < 0 ? block.length : found;
      rows.append(repairLines(block.subarray(start, end), file, warn));
      start = end + mark.length;
    }
  }
  try {
    for await (const block of blocks) yield (rows) => addRecords(block, rows);
  } catch (error) {
    throw await locateFault(file, error);
  }
}

async function* readRows(piece: TextPiece, warn: Warn): AsyncGenerator<Batch> {
  const newBuilder = (): BytesBuilder => new BytesBuilder('string', 1024);
  const batchOf = (rows: BytesBuilder): Batch => {
    return { length: rows.length, columns: Array(piece.width).fill(rows.finish()) };
  };
  let rows = newBuilder();
  const read = piece.terminator === undefined ? lines : terminatedRecords;
  for await (const addRows of read(piece, warn)) {
    addRows(rows);
    if (rows.offsets[rows.length] + 4 * rows.length < BATCH_TEXT_BYTES) continue;
    yield batchOf(rows);
    rows = newBuilder();
  }
  yield batchOf(rows);
}

async function openText(request: FileRequest): Promise<FileTable<TextPiece>> {
  const { files, options, schema = [field('value', STRING)] } = request;
  const encoding = declaredEncoding(options);
  const terminator = options.boolean('wholetext') ? null : options.text('lineSep');
  if (terminator === '') throw invalidOption('lineSep', terminator, 'one or more characters');
  const size = terminator === undefined ? rangeSizeFor(files, request) : Infinity;
  return {
    fields: expectOneColumn(schema),
    statistics: { rows: Math.ceil(contentBytes(files) / ASSUMED_LINE_BYTES) },
    pieces: (file, { fields }) =>
      splitFile(files[file], size).map((split) => ({
        bytes: split.end - split.start,
        data: { split, encoding, terminator, width: fields.length },
      })),
  };
}

export const TEXT: FileFormat<TextPiece> = {
  name: 'text',
  extensions: [],
  options: ['compression', 'wholetext', 'lineSep', ...ENCODING_OPTIONS],
  supports: (type) => type.kind === 'string',
  open: openText,
  read: readRows,
  encoder({ fields, options }) {
    expectOneColumn(fields);
    return textEncoder(options);
  },
};
