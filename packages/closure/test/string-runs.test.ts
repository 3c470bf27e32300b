import fc from 'fast-check';
import { expect, test } from 'vitest';
import { deserializeRecords, RecordWriter } from '../src';

const piece = fc.constantFrom('', 'a', 'ÿ', '€', '\ud800', 'x'.repeat(40), 'long'.repeat(3000));
const text = fc.array(piece, { maxLength: 3 }).map((pieces) => pieces.join(''));
// The regular expression makes the writer take back the text before it, and write it another way.
const record = fc.oneof(
  text,
  text.map((before) => [before, /x/]),
);

test('narrow and wide strings come back whole, from a writer that took over another', () => {
  fc.assert(
    fc.property(fc.array(fc.array(record), { maxLength: 3 }), (blocks) => {
      let writer: RecordWriter | undefined;
      const written = blocks.map((records) => {
        writer = new RecordWriter(writer);
        for (const value of records) writer.write(value);
        return writer.finish();
      });
      expect(written.map((block) => deserializeRecords(block))).toEqual(blocks);
    }),
  );
});
