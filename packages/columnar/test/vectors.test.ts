import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import * as C from '../src';

const exact = (bits) =>
  fc.oneof(fc.integer(), fc.bigInt(-(2n ** bits), 2n ** bits - 1n).map(C.toExact));
const text = fc.string({ unit: 'grapheme', maxLength: 70 });

function valuesOfType(type) {
  const children = C.childTypes(type).map(valuesOfType);
  const present = {
    boolean: () => fc.boolean(),
    int: () => fc.integer(),
    double: () => fc.double(),
    exact: () => exact(type.kind === 'decimal' ? 126n : 63n),
    string: () => text,
    binary: () => fc.uint8Array(),
    array: () => fc.array(children[0], { maxLength: 3 }),
    struct: () => fc.tuple(...children),
    map: () =>
      fc.array(fc.tuple(...children), { maxLength: 3 }).map((entries) => ({
        keys: entries.map(([key]) => key),
        values: entries.map(([, value]) => value),
      })),
  }[C.layoutOf(type)]();
  return fc.option(present, { nil: null });
}

const flat = [C.BOOLEAN, C.INT, C.DOUBLE, C.BIGINT, C.decimalType(38, 2), C.STRING, C.BINARY];
const nested = [
  C.arrayType(C.arrayType(C.STRING)),
  C.mapType(C.STRING, C.BIGINT),
  C.structType([C.field('a', C.INT), C.field('b', C.arrayType(C.BIGINT))]),
];

describe.each([...flat, ...nested].map((type) => [C.typeName(type), type]))('%s', (_, type) => {
  /** Some values, and a vector that holds them after a `take`, with rows of nulls among them. */
  const taken = fc
    .tuple(fc.array(valuesOfType(type), { maxLength: 20 }), fc.array(fc.nat(), { maxLength: 30 }))
    .map(([values, picks]) => {
      const rows = picks.map((pick) => (pick % (values.length + 1)) - 1);
      const vector = C.take(C.vectorOf(type, values), Int32Array.from(rows));
      return { vector, values: rows.map((row) => (row < 0 ? null : values[row])) };
    });
  const plain = fc
    .array(valuesOfType(type), { maxLength: 40 })
    .map((values) => ({ values, vector: C.vectorOf(type, values) }));

  test('keeps its values through building, taking, joining and encoding', () => {
    const parts = fc.array(fc.oneof(plain, taken), { minLength: 1, maxLength: 4 });
    fc.assert(
      fc.property(parts, (each) => {
        const all = [...each, each[0]];
        const joined = C.concat(all.map((part) => part.vector));
        const block = C.encodeBatches([{ length: joined.length, columns: [joined] }]);
        const [batch] = C.decodeBatches(block);
        expect(C.valuesOf(batch.columns[0])).toEqual(all.flatMap((part) => part.values));
      }),
      { numRuns: 40 },
    );
  });

  test('has the same identity key exactly when values compare as equal', () => {
    const compare = C.comparatorFor(type);
    fc.assert(
      fc.property(valuesOfType(type), valuesOfType(type), (a, b) => {
        expect(compare(a, structuredClone(a))).toBe(0);
        expect(Math.sign(compare(a, b)) + Math.sign(compare(b, a))).toBe(0);
        expect(new Set([a, b].map(C.identityKey)).size === 1).toBe(compare(a, b) === 0);
      }),
      { numRuns: 40 },
    );
  });
});

test('any bytes survive being a string', () => {
  fc.assert(
    fc.property(fc.uint8Array(), (bytes) => {
      expect(C.encodeUtf8(C.decodeUtf8(bytes))).toEqual(bytes);
    }),
  );
  expect(C.decodeUtf8(Uint8Array.of(0xef, 0xbf, 0xbd, 0x80))).toBe('\ufffd\udc80');
});

test('strings sort by code point', () => {
  expect(['😀', '\uffff', 'z', 'é'].sort(C.compareStrings)).toEqual(['z', 'é', '\uffff', '😀']);
});

test('NaN is the greatest double, and the zeros are equal', () => {
  expect([NaN, Infinity, -1].sort(C.compareDoubles)).toEqual([-1, Infinity, NaN]);
  expect(C.compareDoubles(-0, 0)).toBe(0);
});

test('decoding shares the memory of the block', () => {
  const block = C.encodeBatches([C.batchOf([C.INT], [[1], [2]])]);
  expect(C.decodeBatches(block)[0].columns[0].values.buffer).toBe(block.buffer);
});
