/** Java's ways of using matches: groups by number, replacement text, and splitting. */
import { SparkError } from '@firesteel/base';
import { quoted } from '../binding/errors';
import { skippedGroup } from './captures';
import type { JavaRegex } from './translate';

export function firstMatch({ expression }: JavaRegex, text: string): RegExpExecArray | null {
  expression.lastIndex = 0;
  return expression.exec(text);
}

export function allMatches(regex: JavaRegex, text: string): RegExpExecArray[] {
  const { expression } = regex;
  const matches: RegExpExecArray[] = [];
  for (let match = firstMatch(regex, text); match; match = expression.exec(text)) {
    matches.push(match);
    if (match[0] === '')
      expression.lastIndex += (text.codePointAt(match.index) ?? 0) > 0xffff ? 2 : 1;
  }
  return matches;
}

/** Empty for a group that took no part in the match. */
export function groupText(regex: JavaRegex, match: RegExpExecArray, group: number): string {
  const { groups, forgetful } = regex;
  if (match[groups[group]] === undefined && forgetful.has(group)) throw skippedGroup(group);
  if (group >= 0 && group < groups.length) return match[groups[group]] ?? '';
  throw new SparkError(
    'INVALID_PARAMETER_VALUE.REGEX_GROUP_INDEX',
    `The regular expression has ${groups.length - 1} groups, and none is number ${group}. ` +
      'Group 0 is the whole match.',
  );
}

/** The literal text and the numbers of groups that make up a replacement. */
function parseReplacement(replacement: string, { groups, names }: JavaRegex): (string | number)[] {
  const fail = (): never => {
    throw new SparkError(
      'INVALID_REGEXP_REPLACE',
      `In the replacement ${quoted(replacement)}, each $ must name a group, and each backslash ` +
        'must escape a character. Write \\$ for a dollar sign.',
    );
  };
  const tokens = replacement.matchAll(/\\(.)|\$\{(\w+)\}|\$(\d+)|([^\\$]+)|./gsu);
  return [...tokens].flatMap(([, escaped, name, digits, plain]): (string | number)[] => {
    if (name) return [names.get(name) ?? fail()];
    if (!digits) return [escaped ?? plain ?? fail()];
    // The number is the longest run of digits that is a group's.
    let size = digits.length;
    while (size > 0 && Number(digits.slice(0, size)) >= groups.length) size--;
    return size > 0 ? [Number(digits.slice(0, size)), digits.slice(size)] : fail();
  });
}

/** A replacement that is not valid is an error only once there is a match. */
export function replacer(regex: JavaRegex, replacement: string): (text: string) => string {
  let parts: (string | number)[] | undefined;
  return (text) => {
    let [result, end] = ['', 0];
    for (const match of allMatches(regex, text)) {
      result += text.slice(end, match.index);
      for (const part of (parts ??= parseReplacement(replacement, regex))) {
        result += typeof part === 'string' ? part : groupText(regex, match, part);
      }
      end = match.index + match[0].length;
    }
    return result + text.slice(end);
  };
}

/** A `limit` above 0 is the most parts there may be. */
export function split(regex: JavaRegex, text: string, limit: number): string[] {
  const isEmptyPattern = regex.expression.source === '(?:)';
  const parts: string[] = [];
  let start = 0;
  for (const { 0: separator, index } of allMatches(regex, text)) {
    if (parts.length === limit - 1 || (isEmptyPattern && index === text.length)) break;
    if (index === 0 && separator === '') continue;
    parts.push(text.slice(start, index));
    start = index + separator.length;
  }
  parts.push(text.slice(start));
  return parts;
}
