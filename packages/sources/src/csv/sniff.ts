/** Works out from a file's first lines what the options leave open: its marks and its header. */
import {
  checkEncoding,
  decoderFor,
  LINE_FEED,
  wholeLinesLength,
  type TextFile,
} from '@firesteel/filesystem';
import type { Warn } from '../files/format';
import { MAX_RECORD_BYTES, readSample, SAMPLE_BYTES } from '../files/text';
import { DialectFinder, type Reading, type Sample } from './dialect';
import { brokenQuotes, tooLong } from './faults';
import { HeaderFinder } from './header';
import { TypeGuesser } from './inference';
import type { Dialect } from './records';
import type { CsvSettings } from './settings';

export interface CsvLayout {
  readonly dialect: Dialect;
  /** Where the records below the header start. */
  readonly dataStart: number;
  /** The header's cells, trimmed. */
  readonly header?: readonly string[];
  /** The number of columns. */
  readonly width: number;
  /** The lines above the header that were passed over. */
  readonly titles: readonly string[];
  /** The average size of a record. */
  readonly recordBytes: number;
}

/** Fewer than this tell too little about the marks. */
const ENOUGH_RECORDS = 3;
const LARGEST_USUAL_SAMPLE = 2 ** 20;

function layoutOf(reading: Reading, settings: CsvSettings, guesser: TypeGuesser): CsvLayout {
  const { dialect, records, first } = reading;
  const titles = Array.from({ length: first }, (_, record) => record)
    .filter((record) => records.width(record) === 0 || records.filledWidth(record) > 0)
    .map((record) => records.recordText(record));
  const common = { dialect, titles, recordBytes: records.block.length / (records.count || 1) };
  if (records.count === 0) return { ...common, dataStart: records.startOf(0), width: 0 };
  if (!(settings.header ?? new HeaderFinder(records, guesser).isHeader(first))) {
    let sound = first;
    while (sound + 1 < records.count && records.width(sound) === 0) sound++;
    return { ...common, dataStart: records.startOf(first), width: records.width(sound) || 1 };
  }
  if (records.width(first) === 0) throw brokenQuotes(records, first);

  // Separators at the end of the header make no columns, unless there are values under them.
  let width = 1;
  for (let record = first; record < records.count; record++) {
    width = Math.max(width, records.filledWidth(record));
  }
  const names = records.texts(first).slice(0, width);
  const header = names.map((name) => name.trim());
  return { ...common, dataStart: records.startOf(first + 1), header, width: header.length };
}

/** Leaves out Excel's `sep=` line and those that `skipRows` counts. Gives the separator so named. */
function tableOf(sample: Sample, skipRows = 0): [table: Sample, separator?: string] {
  const text = sample.lines.toString('latin1', 0, skipRows > 0 ? undefined : 16);
  const [hint = '', separator] = /^"?sep=([ -~\t])"?(\r\n?|\n)/i.exec(text) ?? [];
  const line = /[^\r\n]*(\r\n?|\n)/y;
  let offset = hint.length;
  for (let skipped = 0; skipped < skipRows && offset < text.length; skipped++) {
    line.lastIndex = offset;
    offset += line.exec(text)![0].length;
  }
  return [{ ...sample, lines: sample.lines.subarray(offset), offset }, separator];
}

async function readLines(file: TextFile, size: number): Promise<Sample> {
  const [bytes, isWholeFile] = await readSample(file, size);
  const lines =
    isWholeFile && bytes.at(-1) !== LINE_FEED
      ? Buffer.concat([bytes, Uint8Array.of(LINE_FEED)])
      : bytes.subarray(0, wholeLinesLength(bytes));
  return { lines, offset: 0, isWholeFile, decode: decoderFor(file) };
}

export async function sniffLayout(
  file: TextFile,
  settings: CsvSettings,
  warn: Warn,
): Promise<CsvLayout> {
  const guesser = new TypeGuesser(settings.values);
  for (let size = SAMPLE_BYTES; ; size *= 4) {
    const [sample, hinted] = tableOf(await readLines(file, size), settings.skipRows);
    const finder = new DialectFinder(sample, settings, guesser);
    const reading = finder.bestReading(settings.separator ?? hinted);
    const enough = size < LARGEST_USUAL_SAMPLE ? ENOUGH_RECORDS : 1;
    const isInDoubt = finder.wantsMore && reading.strayQuotes > 0 && size < MAX_RECORD_BYTES / 4;
    if (sample.isWholeFile || (reading.records.count >= enough && !isInDoubt)) {
      const layout = layoutOf(reading, settings, guesser);
      checkEncoding(sample.lines.subarray(0, layout.dataStart - sample.offset), file, warn);
      return layout;
    }
    if (size >= MAX_RECORD_BYTES) throw tooLong(reading.records.startOf(0));
  }
}
