import { invalidOption, type Options } from '../options';

/** The characters that give a record its structure. An empty one is not in use. */
export interface CsvMarks {
  readonly separator: string;
  readonly quote: string;
  readonly escape: string;
}

export function separatorOption(options: Options): string | undefined {
  const text = options.text('sep', 'delimiter')?.replaceAll('\\t', '\t');
  if (text === undefined || /^[^\r\n]+$/.test(text)) return text;
  throw invalidOption('sep', text, 'one or more characters other than line breaks');
}

export function csvMarksOf(options: Options): CsvMarks {
  return {
    separator: separatorOption(options) ?? ',',
    quote: options.character('quote') ?? '"',
    escape: options.character('escape') ?? '\\',
  };
}
