import {
  invalidOption,
  separatorOption,
  TEMPORAL_OPTIONS,
  timeZoneOf,
  type Options,
} from '@firesteel/functions';
import type { FileRequest } from '../files/format';
import { LENIENCY_OPTIONS, leniencyOf, type Leniency } from '../files/malformed';
import {
  checkLineSeparator,
  declaredEncoding,
  ENCODING_OPTIONS,
  MAX_COLUMNS,
  samplingRatioOption,
} from '../files/text';
import type { DecimalMark } from './numbers';
import type { Dialect } from './records';

/** What the reading of a value depends on. Plain data. */
export interface ValueSettings {
  readonly environment: FileRequest['environment'];
  readonly nullValue: string;
  /** What `""` is read as. */
  readonly emptyValue: string;
  /** The words for NaN and the infinities that the options add. */
  readonly nonFinite: ReadonlyMap<string, number>;
  /** That of the `locale`, if one is given. */
  readonly decimalMark?: DecimalMark;
  readonly prefersDates: boolean;
  /** The most characters of a value, if there is a limit. */
  readonly maxLength?: number;
  /** All the options, for their patterns of dates and times. */
  readonly options: ReadonlyMap<string, string>;
}

/** The options of a read. What is `undefined` is worked out from the file. */
export interface CsvSettings {
  readonly separator?: string;
  readonly escape?: string;
  readonly header?: boolean;
  /** The number of lines above the table. */
  readonly skipRows?: number;
  /** The number of columns that the user declared. */
  readonly width?: number;
  /** Whether declared columns go by position, whatever the header says, or must agree with it. */
  readonly enforcesSchema?: boolean;
  readonly infersTypes: boolean;
  readonly samplingRatio: number;
  readonly encoding?: string;
  readonly marks: Omit<Dialect, 'separator' | 'escape' | 'triesBackslash'>;
  readonly values: ValueSettings;
  readonly leniency: Leniency;
}

const NON_FINITE_OPTIONS = { nanValue: NaN, positiveInf: Infinity, negativeInf: -Infinity };

/** `multiLine` changes nothing, as line breaks in quotes are always read rightly. */
export const CSV_OPTIONS = [
  'sep',
  'delimiter',
  'header',
  'quote',
  'escape',
  'nullValue',
  'emptyValue',
  ...Object.keys(NON_FINITE_OPTIONS),
  ...TEMPORAL_OPTIONS,
  ...LENIENCY_OPTIONS,
  ...ENCODING_OPTIONS,
  'compression',
  'inferSchema',
  'samplingRatio',
  'preferDate',
  'enforceSchema',
  'locale',
  'comment',
  'skipRows',
  'lineSep',
  'multiLine',
  'ignoreLeadingWhiteSpace',
  'ignoreTrailingWhiteSpace',
  'maxColumns',
  'maxCharsPerColumn',
];

function countOption(options: Options, name: string): number | undefined {
  const text = options.text(name);
  if (text === undefined || /^\d+$/.test(text)) return text === undefined ? text : Number(text);
  throw invalidOption(name, text, 'a whole number');
}

export function decimalMarkOption(options: Options): DecimalMark | undefined {
  const text = options.text('locale');
  if (text === undefined) return undefined;
  try {
    const [locale] = Intl.NumberFormat.supportedLocalesOf(text.replaceAll('_', '-'));
    if (locale) return (0.5).toLocaleString(locale).includes(',') ? 'comma' : 'point';
  } catch {
    // A tag that is ill-formed is reported as an unknown one is.
  }
  throw invalidOption('locale', text, "a language tag, such as 'en-US' or 'de-DE'");
}

function valueSettingsOf({ options, environment }: FileRequest): ValueSettings {
  const timeZone = options.text('timeZone') ?? environment.timeZone;
  timeZoneOf(timeZone);
  const nonFinite = new Map<string, number>();
  for (const [name, value] of Object.entries(NON_FINITE_OPTIONS)) {
    const word = options.text(name);
    if (word) nonFinite.set(word, value);
  }
  const isUnlimited = options.text('maxCharsPerColumn') === '-1';
  return {
    environment: { ...environment, timeZone },
    nullValue: options.text('nullValue') ?? '',
    emptyValue: options.text('emptyValue') ?? '',
    nonFinite,
    decimalMark: decimalMarkOption(options),
    prefersDates: options.boolean('preferDate') ?? true,
    maxLength: isUnlimited ? undefined : countOption(options, 'maxCharsPerColumn'),
    options: options.values,
  };
}

export function csvSettingsOf(request: FileRequest): CsvSettings {
  const { options, schema, guesses } = request;
  options.boolean('multiLine');
  checkLineSeparator(options);
  const separator = separatorOption(options);
  const quote = options.character('quote') ?? '"';
  if (quote && separator?.includes(quote)) {
    throw invalidOption('sep', separator, 'different from the quote');
  }
  return {
    separator,
    escape: options.character('escape'),
    header: options.boolean('header') ?? (guesses ? undefined : false),
    skipRows: countOption(options, 'skipRows'),
    width: schema?.length,
    enforcesSchema: options.boolean('enforceSchema'),
    infersTypes: !schema && (options.boolean('inferSchema') ?? guesses),
    samplingRatio: samplingRatioOption(options),
    encoding: declaredEncoding(options),
    marks: {
      quote,
      comment: options.character('comment') ?? '',
      trimsStart: options.boolean('ignoreLeadingWhiteSpace') ?? false,
      trimsEnd: options.boolean('ignoreTrailingWhiteSpace') ?? false,
      // Under a schema they are rows of nulls, which is how those are written.
      skipsEmptyRecords: !schema,
      maxColumns: countOption(options, 'maxColumns') ?? MAX_COLUMNS,
    },
    values: valueSettingsOf(request),
    leniency: leniencyOf(options),
  };
}
