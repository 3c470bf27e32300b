import { describe, expect, test } from 'vitest';
import { defineSetting, didYouMean, locate, parseByteSize, Settings, SparkError } from '../src';

describe('SparkError', () => {
  test('shows the line with carets under the fault', () => {
    const position = { text: 'SELECT 1,\r\n\tnmae FROM t', start: 12, end: 16 };
    expect(new SparkError('X', 'No such column.', { position }).message).toBe(
      '[X] No such column.\nAt line 2, column 2:\n   nmae FROM t\n   ^^^^',
    );
  });

  test('shows only the neighbourhood of a fault in a long line', () => {
    const text = `${'a'.repeat(500)}!${'b'.repeat(500)}`;
    const error = new SparkError('X', '', { position: { text, start: 500, end: 501 } });
    const [, , line, carets] = error.message.split('\n');
    expect(line.length).toBeLessThan(160);
    expect(line[carets.indexOf('^')]).toBe('!');
  });

  test('keeps the first position that it is given', () => {
    const inner = { text: 'a + b', start: 4, end: 5 };
    const error = locate(locate(new SparkError('X', ''), inner), { ...inner, start: 0 });
    expect(error.position).toEqual(inner);
  });
});

test('suggests the nearest names first', () => {
  expect(didYouMean('NMAE', ['population', 'name'])).toBe(' Did you mean `name` or `population`?');
  expect(didYouMean('x', [])).toBe('');
});

describe('Settings', () => {
  const size = defineSetting({
    key: 'spark.test.size',
    description: '',
    fallback: '1k',
    parse: parseByteSize,
  });

  test('reads values and defaults', () => {
    expect(new Settings().get(size)).toBe(1024);
    expect(new Settings().with(size.key, '2MB').get(size)).toBe(2 * 1024 * 1024);
    expect(new Settings().with('my.key', 1).text('my.key')).toBe('1');
  });

  test('refuses unknown keys and invalid values', () => {
    expect(() => new Settings().with('spark.test.sise', 1)).toThrow('`spark.test.size`');
    expect(() => new Settings().with(size.key, 'big')).toThrow('expected a size');
  });
});
