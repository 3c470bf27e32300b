import { Utf8 } from '@firesteel/columnar';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { JsonParser, JsonSyntaxFault, printJson, type Json } from '../src';
import { allMatches, replacer } from '../src/regex/matches';
import { translateRegex } from '../src/regex/translate';
import { compileLike } from '../src/strings/like-pattern';
import { substring } from '../src/strings/spans';

function wordsOf(...characters: string[]) {
  return fc.string({ unit: fc.constantFrom(...characters), maxLength: 7 });
}

/** A span with other bytes on both sides, as in a column. */
function spanOf(text: string) {
  const { bytes } = Utf8.from(`ab${text}ab`);
  return new Utf8(bytes, 2, bytes.length - 2);
}

test('LIKE agrees with the regular expression that it stands for', () => {
  fc.assert(
    fc.property(
      wordsOf('a', 'b', '😀'),
      wordsOf('a', 'b', '😀', '%', '%', '_'),
      (text, pattern) => {
        const expression = new RegExp(
          `^${pattern.replaceAll('%', '.*').replaceAll('_', '.')}$`,
          'u',
        );
        expect(compileLike(pattern, '\\')(spanOf(text))).toBe(expression.test(text));
      },
    ),
    { numRuns: 1500 },
  );
});

test('substring counts code points', () => {
  const small = fc.integer({ min: -9, max: 9 });
  fc.assert(
    fc.property(wordsOf('a', 'é', '😀'), small, small, (text, position, length) => {
      const characters = [...text];
      const first = position < 0 ? characters.length + position : Math.max(position - 1, 0);
      const wanted = characters.filter((_, i) => i >= first && i < first + length).join('');
      expect(substring(spanOf(text), position, length, new Utf8()).toString()).toBe(wanted);
    }),
    { numRuns: 500 },
  );
});

describe("Java's regular expressions", () => {
  const { raw } = String;
  test.for([
    [raw`\p{Alpha}+`, 'aé b', ['a', 'b']],
    [raw`\p{L}+|\p{IsGreek}`, 'aé 1', ['aé']],
    [raw`(?U)\w+\b`, 'aé b', ['aé', 'b']],
    [raw`\bt\w+`, 'été tea', ['tea']],
    [raw`\s`, 'a\u00a0b c', [' ']],
    ['a(?i)b(?-i:c)', 'Abc aBc aBC', ['aBc']],
    ['(?i)[é-êa-c]', 'ÉB', ['B']],
    ['(?iu)é', 'É', ['É']],
    ['[a-z&&[^aeiou]]+', 'flint', ['fl', 'nt']],
    ['[]a[x-z]-]+', ']a-y b', [']a-y']],
    ['[^a[b]]', 'abc', ['c']],
    [raw`\Q.*\E+|\x41|\0102|\u0043|\-`, '.** ABC-', ['.**', 'A', 'B', 'C', '-']],
    ['a*+a', 'aaa', []],
    ['(?>a|ab)c', 'abc ac', ['ac']],
    [raw`x++(a)(?<n>b)\1\k<n>\11`, 'xababa1', ['xababa1']],
    [raw`(<)?\w\1`, '<a< b', ['<a<']],
    [raw`(?:(a|e)|b)\1`, 'b ee', ['ee']],
    [raw`(?:(a?)b\1)+`, 'abab', ['abab']],
    [raw`(?!(a))\w\1`, 'b', []],
    ['a$', 'a\na\r\n', ['a']],
    [raw`a\z`, 'a\n', []],
    ['(?m)^.', 'a\r\nb\u0085c', ['a', 'b', 'c']],
    ['(?s).', '\n', ['\n']],
    ['(?x) a b # and no more', 'ab', ['ab']],
    ['}]', '}]', ['}]']],
  ] as const)('%s', ([pattern, text, wanted]) => {
    expect(allMatches(translateRegex(pattern), text).map(([match]) => match)).toEqual(wanted);
  });

  test('groups keep their numbers and names beside atomic ones', () => {
    expect(replacer(translateRegex('(?>a+)(b)++(?<last>c)'), '${last}$1')('aabc')).toBe('cb');
  });

  test.for([raw`(a*)?b\1`, raw`(?:(a)|b)+\1`, raw`(?:\1b|(a))+`])(
    'a reference to a group whose text is in doubt is refused: %s',
    (pattern) => expect(() => translateRegex(pattern)).toThrow('REGEX_SKIPPED_GROUP'),
  );

  test('a group in a repetition can be read unless the last round skipped it', () => {
    const replace = replacer(translateRegex('(?:(a)|b)+'), '[$1]');
    expect(replace('ba')).toBe('[a]');
    expect(() => replace('ab')).toThrow('REGEX_SKIPPED_GROUP');
    expect(replacer(translateRegex('(?:(a)|b)?c'), '[$1]')('bc')).toBe('[]');
  });

  test.for([
    '(',
    ')',
    '[a',
    '*a',
    'a{2,1}',
    '[z-a]',
    raw`\y`,
    raw`\p{Nope}`,
    '\\',
    '('.repeat(9999),
  ])('pattern %# is refused', (pattern) =>
    expect(() => translateRegex(pattern)).toThrow('INVALID_PARAMETER_VALUE.PATTERN'),
  );
});

describe('the JSON parser', () => {
  test('reads what JSON.parse does', () => {
    fc.assert(
      fc.property(fc.json({ stringUnit: 'binary' }), (text) => {
        expect(JSON.parse(printJson(new JsonParser(text).next() as Json, true))).toEqual(
          JSON.parse(text),
        );
      }),
    );
  });

  test.for([
    '{"a":1,}',
    '[1 2]',
    '[,]',
    '01',
    '1.',
    '"a\nb"',
    '"\\q"',
    '{a:1}',
    'tru',
    '['.repeat(99_999),
  ])('refuses text %#', (text) =>
    expect(new JsonParser(text).next()).toBeInstanceOf(JsonSyntaxFault),
  );
});
