/** When and how a cell is quoted for writing. */
import { encodeUtf8, valueAt, type BytesVector } from '@firesteel/columnar';
import { invalidOption, separatorOption, type Options } from '@firesteel/functions';
import { lineEndOption } from '../files/line-writer';
import { byteSet, copyIfPlain, type CellMaker } from '../files/writing/cells';

/** With no `sep`, a reader might take any of these for the separator. */
const LIKELY_SEPARATORS = ',;|\t';
/** A spreadsheet skips a tab or a return before it looks for the others. */
const FORMULA_STARTS = '=+-@\t\r';
/** The first and the last bytes of white space in UTF-8, that beyond ASCII included. */
const BLANK_STARTS = [0x09, 0x0b, 0x0c, 0x20, 0xc2, 0xe1, 0xe2, 0xe3, 0xef];
const BLANK_ENDS = [0x09, 0x0b, 0x0c, 0x20, 0x9f, 0xa0, 0xa8, 0xa9, 0xaf, 0xbf];
const GENERAL_SPACE_ENDS = Array.from({ length: 11 }, (_, i) => 0x80 + i);

/** Quotes as RFC 4180 says, and also whatever a reader might trim, skip, split or take for a null. */
export class Quoting {
  readonly separator: string;
  readonly nullValue: string;
  readonly quote: string;
  private readonly escape: string;
  private readonly comment: string;
  private readonly emptyValue?: string;
  private readonly quotesAll: boolean;
  private readonly escapesFormulas: boolean;
  private readonly trimsStart: boolean;
  private readonly trimsEnd: boolean;
  /** A cell that holds any of these characters is quoted. */
  private readonly marks: readonly string[];

  constructor(options: Options) {
    const separator = separatorOption(options);
    this.separator = separator ?? ',';
    this.nullValue = options.text('nullValue') ?? '';
    this.quote = options.character('quote') ?? '"';
    this.escape = options.character('escape') || this.quote;
    this.comment = options.character('comment') ?? '';
    this.emptyValue = options.text('emptyValue');
    this.quotesAll = options.boolean('quoteAll') ?? false;
    this.escapesFormulas = options.boolean('escapeFormulas') ?? false;
    this.trimsStart = options.boolean('ignoreLeadingWhiteSpace') ?? false;
    this.trimsEnd = options.boolean('ignoreTrailingWhiteSpace') ?? false;
    if (options.boolean('escapeQuotes') === false) {
      throw invalidOption('escapeQuotes', 'false', 'true, or the file could not be read back');
    }
    if (this.quote && this.separator.includes(this.quote)) {
      throw invalidOption('sep', this.separator, 'free of the quote character');
    }
    const separators = separator ?? (this.quote ? LIKELY_SEPARATORS : ',');
    this.marks = [...new Set(`${separators}${this.quote}\r\n${lineEndOption(options)}`)];
  }

  /** Whether numbers and ISO dates can go as they are. */
  get leavesNumbersAlone(): boolean {
    const isNumberLike = /^[-\d]/.test(this.nullValue) && /^[-+\d.:TZ]+$/.test(this.nullValue);
    return (
      !this.quotesAll && !isNumberLike && !/[-+\d.:TZ]/.test(this.marks.join('') + this.comment)
    );
  }

  cell(text: string): string {
    if (text === '' && this.emptyValue !== undefined) return this.emptyValue;
    const isSplit = this.marks.some((mark) => text.includes(mark));
    if (this.quote === '') {
      if (!isSplit) return text;
      throw invalidOption(
        'quote',
        '',
        'a character, since a value holds a separator or a line break',
      );
    }
    const isMisread =
      /^$|^\s|\s$/.test(text) ||
      text === this.nullValue ||
      (this.comment !== '' && text[0] === this.comment);
    return isSplit || isMisread || this.quotesAll ? this.quoted(text) : text;
  }

  /** A string of the user's, as opposed to a number or a date. */
  stringCell(given: string): string {
    let text = this.trimsStart ? given.trimStart() : given;
    if (this.trimsEnd) text = text.trimEnd();
    const isFormula = this.escapesFormulas && text !== '' && FORMULA_STARTS.includes(text[0]);
    return this.cell(isFormula ? `'${text}` : text);
  }

  /** As `stringCell`, which only the strings with a doubtful byte in them go through. */
  stringCells(): CellMaker {
    const bytesOf = (text: string): number[] => [...encodeUtf8(text)];
    const formulas = this.escapesFormulas ? FORMULA_STARTS : '';
    const marks = byteSet(this.marks.map((mark) => bytesOf(mark)[0]));
    const starts = byteSet([
      ...BLANK_STARTS,
      ...bytesOf(this.comment + formulas),
      ...bytesOf(this.nullValue).slice(0, 1),
    ]);
    const ends = byteSet([...BLANK_ENDS, ...GENERAL_SPACE_ENDS]);
    const inQuotes = byteSet(bytesOf(this.quote + this.escape));
    const quote = this.quote.charCodeAt(0);
    // Then an ASCII mark or blank always means quotes, and nothing else.
    const isSimple =
      this.quote !== '' &&
      !this.trimsStart &&
      !this.trimsEnd &&
      !formulas &&
      this.marks.every((mark) => mark < '\x80');
    return (vector, sink) => {
      const { entries, codes } = vector as BytesVector;
      const { bytes, offsets } = entries;
      return (row) => {
        const entry = codes === null ? row : codes[row];
        const start = offsets[entry];
        const end = offsets[entry + 1];
        const hasPlainEnds = end > start && (starts[bytes[start]] | ends[bytes[end - 1]]) === 0;
        if (hasPlainEnds && !this.quotesAll && copyIfPlain(bytes, start, end, marks, sink)) return;
        if (
          isSimple &&
          end > start &&
          (hasPlainEnds || bytes[start] === 0x20 || bytes[end - 1] === 0x20)
        ) {
          sink.byte(quote);
          if (copyIfPlain(bytes, start, end, inQuotes, sink)) return sink.byte(quote);
          sink.length--;
        }
        sink.text(this.stringCell(valueAt(vector, row) as string));
      };
    };
  }

  private quoted(text: string): string {
    const { quote, escape } = this;
    const escaped = escape === quote ? text : text.replaceAll(escape, () => escape + escape);
    return quote + escaped.replaceAll(quote, () => escape + quote) + quote;
  }
}
