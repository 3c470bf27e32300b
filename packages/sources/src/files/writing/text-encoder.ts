import type { BytesVector } from '@firesteel/columnar';
import type { Options } from '@firesteel/functions';
import type { FileEncoder } from '../format';
import { lineEncoder } from '../line-writer';

/** Writes the one column's strings as they are. A null is an empty line. */
export function textEncoder(options: Options): FileEncoder {
  return lineEncoder(
    {
      extension: '.txt',
      lineWriter({ columns }, sink) {
        const { entries, codes, nulls } = columns[0] as BytesVector;
        return (row) => {
          if (nulls !== null && nulls[row] !== 0) return;
          const entry = codes === null ? row : codes[row];
          sink.append(entries.bytes, entries.offsets[entry], entries.offsets[entry + 1]);
        };
      },
    },
    options,
  );
}
