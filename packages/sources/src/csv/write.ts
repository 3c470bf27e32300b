import { encodeUtf8, isFloating, isNumeric, type DataType, type Value } from '@firesteel/columnar';
import type { FileEncoder, WriteSettings } from '../files/format';
import { lineEncoder } from '../files/line-writer';
import { formattedCells, plainFormatter, quickCells, type CellMaker } from '../files/writing/cells';
import { Quoting } from './quoting';
import { decimalMarkOption } from './settings';

/** The options that only writing has. */
export const CSV_WRITE_OPTIONS = ['quoteAll', 'escapeQuotes', 'escapeFormulas', 'byteOrderMark'];

function formatterFor(
  type: DataType,
  { options, environment }: WriteSettings,
): (value: Value) => string {
  const format = plainFormatter(type, options, environment);
  if (!isFloating(type)) return format;
  const spellings = new Map<Value, string | undefined>([
    [NaN, options.text('nanValue')],
    [Infinity, options.text('positiveInf')],
    [-Infinity, options.text('negativeInf')],
  ]);
  return (value) => (Number.isFinite(value) ? undefined : spellings.get(value)) ?? format(value);
}

function cellsOf(type: DataType, settings: WriteSettings, quoting: Quoting): CellMaker {
  if (type.kind === 'string') return quoting.stringCells();
  const format = formatterFor(type, settings);
  if (type.kind === 'binary') return formattedCells((value) => quoting.stringCell(format(value)));
  if (isNumeric(type) && decimalMarkOption(settings.options) === 'comma') {
    return formattedCells((value) => quoting.cell(format(value).replace('.', ',')));
  }
  const slowly = formattedCells((value) => quoting.cell(format(value)));
  return quoting.leavesNumbersAlone ? quickCells(type, settings, slowly) : slowly;
}

/**
 * Alone in its row, a null would be a blank line, which most readers skip. Empty quotes keep the row,
 * but in a column of strings they are the empty string. In a part file, we read the blank line.
 */
function nullTextOf({ fields, options }: WriteSettings, quoting: Quoting): string {
  if (fields.length > 1 || quoting.nullValue !== '') return quoting.nullValue;
  const isText = fields[0].type.kind === 'string' || fields[0].type.kind === 'binary';
  return isText && !options.boolean('singleFile') ? '' : quoting.quote.repeat(2);
}

export function csvEncoder(settings: WriteSettings): FileEncoder {
  const { fields, options } = settings;
  const quoting = new Quoting(options);
  const makers = fields.map(({ type }) => cellsOf(type, settings, quoting));
  const [separator, nullValue] = [
    encodeUtf8(quoting.separator),
    encodeUtf8(nullTextOf(settings, quoting)),
  ];
  const names = fields.map(({ name }) => quoting.stringCell(name)).join(quoting.separator);
  return lineEncoder(
    {
      extension: '.csv',
      header: options.boolean('header') ? names : undefined,
      lineWriter({ columns }, sink) {
        const cells = columns.map((column, i) => makers[i](column, sink));
        const nulls = columns.map((column) => column.nulls);
        return (row) => {
          for (let i = 0; i < cells.length; i++) {
            if (i > 0 && separator.length === 1) sink.byte(separator[0]);
            else if (i > 0) sink.append(separator);
            const isNull = nulls[i];
            if (isNull !== null && isNull[row] !== 0) sink.append(nullValue);
            else cells[i](row);
          }
        };
      },
    },
    options,
  );
}
