import { separatorOption, TEMPORAL_OPTIONS, timeZoneOf } from '@firesteel/functions';
import type { FileRequest } from '../files/format';
import { LENIENCY_OPTIONS, leniencyOf, type Leniency } from '../files/malformed';
import { encodingOption } from '../files/text';
import type { ValueSettings } from './spellings';
import type { Dialect } from './tokenizer';

/** The options of a read. What is `undefined` is worked out from the file. */
export interface CsvSettings {
  readonly separator?: string;
  readonly escape?: string;
  readonly header?: boolean;
  /** The number of columns that the user declared. */
  readonly width?: number;
  readonly infersTypes: boolean;
  readonly encoding?: string;
  readonly marks: Omit<Dialect, 'separator' | 'escape'>;
  readonly values: ValueSettings;
  readonly leniency: Leniency;
}

/** `multiLine` changes nothing, as line breaks in quotes are always read rightly. */
export const CSV_OPTIONS = [
  'sep',
  'delimiter',
  'header',
  'quote',
  'escape',
  'nullValue',
  ...TEMPORAL_OPTIONS,
  'compression',
  ...LENIENCY_OPTIONS,
  'inferSchema',
  'comment',
  'encoding',
  'charset',
  'multiLine',
  'ignoreLeadingWhiteSpace',
  'ignoreTrailingWhiteSpace',
];

export function csvSettingsOf({ options, schema, guesses, environment }: FileRequest): CsvSettings {
  const timeZone = options.text('timeZone') ?? environment.timeZone;
  timeZoneOf(timeZone);
  options.boolean('multiLine');
  return {
    separator: separatorOption(options),
    escape: options.character('escape'),
    header: options.boolean('header') ?? (guesses ? undefined : false),
    width: schema?.length,
    infersTypes: !schema && (options.boolean('inferSchema') ?? guesses),
    encoding: encodingOption(options),
    marks: {
      quote: options.character('quote') ?? '"',
      comment: options.character('comment') ?? '',
      trimsStart: options.boolean('ignoreLeadingWhiteSpace') ?? false,
      trimsEnd: options.boolean('ignoreTrailingWhiteSpace') ?? false,
      // Under a schema they are rows of nulls, which is how those are written.
      skipsEmptyRecords: !schema,
    },
    values: {
      environment: { ...environment, timeZone },
      nullValue: options.text('nullValue') ?? '',
      options: options.values,
    },
    leniency: leniencyOf(options),
  };
}
