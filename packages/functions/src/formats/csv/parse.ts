/** Reads one CSV record from a string, with the rules of Spark's functions. Files have their own reader. */
import { SparkError } from '@firesteel/base';
import {
  BIGINT,
  BOOLEAN,
  DATE,
  decimalType,
  DOUBLE,
  encodeUtf8,
  field,
  INT,
  isFloating,
  isIntegral,
  MAX_PRECISION,
  STRING,
  structType,
  TIMESTAMP,
  type DataType,
  type Value,
} from '@firesteel/columnar';
import { quoted, sqlTypeName } from '../../binding/errors';
import { castFunction } from '../../casts/cast';
import { isAtomic, isDatetime } from '../../coercion/common-type';
import type { Environment } from '../../definition';
import { corruptColumnOf, type Reading } from '../arguments';
import type { Options } from '../options';
import { temporalParser, type TextParser } from '../temporal';
import { csvMarksOf, type CsvMarks } from './marks';

export const CSV_NUMBER_OPTIONS = ['nanValue', 'positiveInf', 'negativeInf'];

/** The text of the quoted cell at `start` and where it ends, if a quote closes it properly. */
function quotedCell(
  line: string,
  start: number,
  marks: CsvMarks,
): [text: string, end: number] | undefined {
  const { quote, escape, separator } = marks;
  let text = '';
  for (let at = start + 1; at < line.length; at++) {
    if (line[at] === escape && (line[at + 1] === quote || line[at + 1] === escape)) {
      text += line[++at];
    } else if (line[at] === quote) {
      const end = cellEnd(line, at + 1, separator);
      return line.slice(at + 1, end).trim() === '' ? [text, end] : undefined;
    } else {
      text += line[at];
    }
  }
  return [text, line.length];
}

function cellEnd(line: string, start: number, separator: string): number {
  const end = line.indexOf(separator, start);
  return end < 0 ? line.length : end;
}

/**
 * A cell is null if it is blank or holds the `nullValue`. One whose quotes are out of place is taken
 * as it stands, up to the next separator.
 */
function splitter(options: Options): (line: string) => (string | null)[] {
  const nullValue = options.text('nullValue') ?? '';
  const marks = csvMarksOf(options);
  const trimsStart = options.boolean('ignoreLeadingWhiteSpace');
  const trimsEnd = options.boolean('ignoreTrailingWhiteSpace');
  const cellAt = (line: string, start: number): [text: string, end: number] => {
    const end = cellEnd(line, start, marks.separator);
    const text = trimsStart ? line.slice(start, end).trimStart() : line.slice(start, end);
    const inQuotes =
      text[0] === marks.quote ? quotedCell(line, end - text.length, marks) : undefined;
    return inQuotes ?? [trimsEnd ? text.trimEnd() : text, end];
  };
  return (line) => {
    const cells: (string | null)[] = [];
    for (let at = 0; at <= line.length;) {
      const [text, end] = cellAt(line, at);
      cells.push(end === at || text === nullValue ? null : text);
      at = end + marks.separator.length;
    }
    return cells;
  };
}

function cellParser(type: DataType, options: Options, environment: Environment): TextParser {
  if (!isAtomic(type)) {
    throw new SparkError(
      'UNSUPPORTED_DATATYPE',
      `A CSV cell cannot be read as ${sqlTypeName(type)}.`,
    );
  }
  if (isDatetime(type)) return temporalParser(type, options, environment);
  if (type.kind === 'binary') return encodeUtf8;
  const tryCast = castFunction(STRING, type, environment, 'try');
  const cast: TextParser = (text) => tryCast(text) ?? undefined;
  const castUnpadded: TextParser = (text) => (text === text.trim() ? cast(text) : undefined);
  if (isIntegral(type)) return castUnpadded;
  if (type.kind === 'boolean')
    return (text) => (/^(true|false)$/i.test(text) ? cast(text) : undefined);
  if (type.kind === 'decimal') return (text) => castUnpadded(text.replaceAll(',', ''));
  if (!isFloating(type)) return cast;
  const values = [NaN, Infinity, -Infinity];
  const special = new Map(CSV_NUMBER_OPTIONS.map((name, i) => [options.text(name), values[i]]));
  return (text) => special.get(text) ?? cast(text);
}

export function csvReader(
  type: DataType,
  options: Options,
  environment: Environment,
): (line: string) => Reading {
  if (type.kind !== 'struct') {
    const reason = `The schema of \`from_csv\` must be a list of columns, not ${sqlTypeName(type)}.`;
    throw new SparkError('INVALID_SCHEMA.NON_STRUCT_TYPE', reason);
  }
  const split = splitter(options);
  const columns = type.fields
    .map((each, index) => ({ ...each, index, parse: cellParser(each.type, options, environment) }))
    .filter(({ name }) => name !== corruptColumnOf(options));
  return (line) => {
    const cells = split(line);
    const value = type.fields.map((): Value => null);
    let fault: string | undefined;
    if (cells.length !== columns.length)
      fault = `it has ${cells.length} cells, not ${columns.length}`;
    for (const [i, column] of columns.slice(0, cells.length).entries()) {
      const cell = cells[i];
      if (cell === null) continue;
      const parsed = column.parse(cell);
      if (parsed === undefined) fault ??= `${quoted(cell)} is no ${sqlTypeName(column.type)}`;
      value[column.index] = parsed ?? null;
    }
    return { value, fault };
  };
}

export function inferCsv(line: string, options: Options, environment: Environment): DataType {
  const cellType = (cell: string | null): DataType => {
    if (cell === null) return STRING;
    const digits = /^[+-]?0*(\d+)$/.exec(cell)?.[1].length ?? Infinity;
    const whole = digits <= MAX_PRECISION ? [INT, BIGINT, decimalType(digits, 0)] : [];
    const dates = options.text('dateFormat') || /^\d{4}-\d\d-\d\d$/.test(cell) ? [DATE] : [];
    const fits = (type: DataType): boolean =>
      cellParser(type, options, environment)(cell) !== undefined;
    return [...whole, DOUBLE, ...dates, TIMESTAMP, BOOLEAN].find(fits) ?? STRING;
  };
  return structType(splitter(options)(line).map((cell, i) => field(`_c${i}`, cellType(cell))));
}
