/** What can be wrong with a CSV record, in words. */
import { isNumeric, typeName, type DataType } from '@firesteel/columnar';
import { RecordFault, type RecordRules } from '@firesteel/filesystem';
import { excerptOf } from '../files/errors';
import { LENIENCY_ADVICE } from '../files/malformed';
import { MAX_RECORD_BYTES } from '../files/text';
import type { Records } from './records';

export const RECORD_RULES: RecordRules = {
  limit: MAX_RECORD_BYTES,
  advice: 'Look for a quote that is never closed.',
};

export function tooLong(offset: number): RecordFault {
  const { limit, advice } = RECORD_RULES;
  return new RecordFault(offset, `a record is over ${limit / 2 ** 20} MB long. ${advice}`);
}

function malformed(records: Records, record: number, reason: string): RecordFault {
  return new RecordFault(records.startOf(record), `${reason} ${LENIENCY_ADVICE}`);
}

export function brokenQuotes(records: Records, record: number): RecordFault {
  const text = excerptOf(records.recordText(record));
  const advice =
    "Double the quotes inside quotes, or set `escape` to the character that marks them, or `quote` to '' if the file has no quoting.";
  const reason = `a quote is never closed, or text follows the closing one, in ${text}. ${advice}`;
  return malformed(records, record, reason);
}

export function extraValue(records: Records, record: number, width: number): RecordFault {
  const texts = records.texts(record);
  const column = texts.findIndex((text, i) => i >= width && text.trim() !== '');
  const count = `there are ${records.filledWidth(record)} values for ${width} columns`;
  const extra = `${excerptOf(texts[column])} in column ${column + 1} is one too many`;
  const advice = 'Check `sep` and `quote`, and set `skipRows` if there are lines above the table.';
  return malformed(records, record, `${count}, and ${extra}. ${advice}`);
}

const FORMAT_OPTIONS = new Map([
  ['date', 'dateFormat'],
  ['timestamp', 'timestampFormat'],
  ['timestamp_ntz', 'timestampNTZFormat'],
]);

function optionThatMayHelp(type: DataType, text: string, name: string): string | undefined {
  if (text.trim().toLowerCase() === name.toLowerCase()) return 'header';
  if (!/\d/.test(text)) return 'nullValue';
  return isNumeric(type) && text.includes(',') ? 'locale' : FORMAT_OPTIONS.get(type.kind);
}

export function misfit(
  records: Records,
  record: number,
  { name, type }: { readonly name: string; readonly type: DataType },
  text: string,
): RecordFault {
  const option = optionThatMayHelp(type, text, name);
  const expected = typeName(type).toUpperCase();
  const reason = `column \`${name}\` holds ${excerptOf(text)}, which is not a valid ${expected}.`;
  return malformed(records, record, option ? `${reason} Setting \`${option}\` may help.` : reason);
}
