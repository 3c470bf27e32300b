/** What the formats with a line of text for each row share: line ends, encodings and compression. */
import { SparkError } from '@firesteel/base';
import { encodeUtf8, type Batch } from '@firesteel/columnar';
import { compressionNamed } from '@firesteel/filesystem';
import { invalidOption, type Options } from '@firesteel/functions';
import type * as Iconv from 'iconv-lite';
import type { FileEncoder } from './format';
import { encodingOption } from './text';
import { ByteSink } from './writing/byte-sink';
import type { Cell } from './writing/cells';

/** Small enough to stay in the processor's cache. */
const CHUNK_BYTES = 512 * 1024;
const BYTE_ORDER_MARK = '\ufeff';

export interface LineFormat {
  readonly extension: string;
  /** A first line for each file. */
  readonly header?: string;
  /** Gives the function that writes a row, without its line end. */
  lineWriter(batch: Batch, sink: ByteSink): Cell;
}

export function lineEndOption(options: Options): string {
  const text = options.text('lineSep') ?? '\n';
  if (text !== '') return text;
  throw invalidOption('lineSep', text, 'one or more characters');
}

type Transcoder = (lines: Uint8Array) => Uint8Array;

/** The library writes `?` for a character that the encoding lacks, which would lose data in silence. */
function transcoderTo(name: string): Transcoder {
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  const iconv: typeof Iconv = require('iconv-lite');
  const encoding = name as Iconv.Encoding;
  const encoder = iconv.getEncoder(encoding);
  const survives = (text: string): boolean =>
    iconv.decode(iconv.encode(text, encoding), encoding) === text;
  return (lines) => {
    const text = Buffer.from(lines.buffer, lines.byteOffset, lines.length).toString();
    const lost =
      /^utf/i.test(name) || survives(text) ? undefined : [...text].find((each) => !survives(each));
    if (lost === undefined) return encoder.write(text);
    const reason = `The data has the character '${lost}', which ${name} lacks. Write UTF-8, or replace it.`;
    throw new SparkError('MALFORMED_CHARACTER_CODING', reason);
  };
}

/** What each file starts with. UTF-16 and UTF-32 get their mark from their encoder. */
function preambleOf(header: string | undefined, options: Options): string {
  const encoding = encodingOption(options) ?? 'utf-8';
  const hasMark = options.boolean('byteOrderMark') && !/^utf-?(16|32)$/i.test(encoding);
  if (hasMark && !/^utf/i.test(encoding)) {
    throw invalidOption('byteOrderMark', 'true', `false for ${encoding}, which has none`);
  }
  return (
    (hasMark ? BYTE_ORDER_MARK : '') + (header === undefined ? '' : header + lineEndOption(options))
  );
}

/** Writes lines until the sink holds a chunk, and returns the next row. */
function writeLines(
  line: Cell,
  lineEnd: Uint8Array,
  start: number,
  end: number,
  sink: ByteSink,
): number {
  let row = start;
  for (; row < end && sink.length < CHUNK_BYTES; row++) {
    line(row);
    sink.append(lineEnd);
  }
  return row;
}

export function lineEncoder(
  { extension, header, lineWriter }: LineFormat,
  options: Options,
): FileEncoder {
  const encoding = encodingOption(options);
  const compression = compressionNamed(options.text('compression') ?? 'none');
  const [preamble, lineEnd] = [preambleOf(header, options), encodeUtf8(lineEndOption(options))];
  // A task has one file open at a time, so its files share this.
  const sink = new ByteSink();
  return {
    extension: extension + (compression?.extension ?? ''),
    async open(file) {
      const transcode = encoding ? transcoderTo(encoding) : (lines: Uint8Array) => lines;
      const flush = async (): Promise<void> => {
        if (sink.length > 0) await file.write(transcode(sink.take()));
      };
      sink.text(preamble);
      return {
        async write(batch) {
          const line = lineWriter(batch, sink);
          for (let row = 0; row < batch.length;) {
            row = writeLines(line, lineEnd, row, batch.length, sink);
            if (sink.length >= CHUNK_BYTES) await flush();
          }
        },
        finish: flush,
      };
    },
  };
}
