import { encodeUtf8, rowsOf, type ListValue } from '@firesteel/columnar';
import { compressionNamed } from '@firesteel/filesystem';
import { invalidOption, type Options } from '@firesteel/functions';
import type { FileEncoder } from './format';
import { encodingOption } from './text';

/** Writes a line of text for each row, below an optional first line. */
export function lineEncoder(
  extension: string,
  options: Options,
  lineOf: (row: ListValue) => string,
  header?: string,
): FileEncoder {
  const encoding = encodingOption(options);
  if (encoding) throw invalidOption('encoding', encoding, 'UTF-8 for writing');
  const compression = compressionNamed(options.text('compression') ?? 'none');
  return {
    extension: extension + (compression?.extension ?? ''),
    async open(file) {
      if (header !== undefined) await file.write(`${header}\n`);
      return {
        write: (batch) =>
          file.write(
            encodeUtf8(
              rowsOf(batch)
                .map((row) => `${lineOf(row)}\n`)
                .join(''),
            ),
          ),
      };
    },
  };
}
