/** Text files, as one column with a row for each line. */
import { SparkError } from '@firesteel/base';
import { BytesBuilder, field, STRING, type Batch, type Field } from '@firesteel/columnar';
import { readLineBlocks, splitFile, type FileSplit } from '@firesteel/filesystem';
import type { FileFormat } from './files/format';
import { lineEncoder } from './files/line-writer';
import { taskCountFor } from './files/tasks';
import { CARRIAGE_RETURN, contentBytes, LINE_FEED } from './files/text';

const ASSUMED_LINE_BYTES = 100;

interface TextPiece {
  readonly split: FileSplit;
  /** How many times the one column is wanted. */
  readonly width: number;
}

function expectOneColumn(fields: readonly Field[]): readonly Field[] {
  if (fields.length === 1) return fields;
  const reason = `A text file holds one column of strings, and not ${fields.length}. Use CSV or JSON.`;
  throw new SparkError('UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE', reason);
}

async function* readLines({ split, width }: TextPiece): AsyncGenerator<Batch> {
  for await (const block of readLineBlocks(split)) {
    const bytes = new Uint8Array(block.buffer, block.byteOffset, block.length);
    const lines = new BytesBuilder('string', Math.ceil(bytes.length / ASSUMED_LINE_BYTES));
    for (let start = 0; start < bytes.length;) {
      let end = start;
      while (end < bytes.length && bytes[end] !== LINE_FEED && bytes[end] !== CARRIAGE_RETURN)
        end++;
      lines.appendBytes(bytes, start, end);
      start = end + (bytes[end] === CARRIAGE_RETURN && bytes[end + 1] === LINE_FEED ? 2 : 1);
    }
    yield { length: lines.length, columns: Array(width).fill(lines.finish()) };
  }
}

export const TEXT: FileFormat<TextPiece> = {
  name: 'text',
  extensions: [],
  options: ['compression'],
  supports: (type) => type.kind === 'string',
  async open(request) {
    const { files, schema = [field('value', STRING)] } = request;
    const total = contentBytes(files);
    const size = Math.ceil(total / taskCountFor(total, request));
    return {
      fields: expectOneColumn(schema),
      statistics: { rows: Math.ceil(total / ASSUMED_LINE_BYTES) },
      pieces: (file, { fields }) =>
        splitFile(files[file], size).map((split) => ({
          bytes: split.end - split.start,
          data: { split, width: fields.length },
        })),
    };
  },
  read: readLines,
  encoder({ fields, options }) {
    expectOneColumn(fields);
    return lineEncoder('.txt', options, ([line]) => (line as string | null) ?? '');
  },
};
