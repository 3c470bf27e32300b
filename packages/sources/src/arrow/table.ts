/** Plans the reading of some Arrow files, from their footers or their streams' first messages. */
import { SparkError } from '@firesteel/base';
import { field, sqlTypeOfArrow, typeName, type ArrowField, type Field } from '@firesteel/columnar';
import { openFile, type FileStatus } from '@firesteel/filesystem';
import { unreadable } from '../files/errors';
import type { FileRequest, FileTable, Piece } from '../files/format';
import { indexOfName } from '../files/names';
import { mapFiles } from '../files/tasks';
import { adapterFor, mergeFields } from '../parquet/evolution';
import { MESSAGE_KINDS, MessageReader, type Block, type Footer } from './messages';
import type { ArrowPiece } from './read';

/** Record batches are grouped into pieces of this size, since each piece reads the dictionaries. */
const PIECE_BYTES = 4 * 2 ** 20;
/** For a stream whose first message tells nothing of its rows. */
const ASSUMED_VALUE_BYTES = 8;

interface Outline {
  readonly path: string;
  readonly version: FileStatus['version'];
  readonly stored: readonly ArrowField[];
  readonly parts: readonly Piece<ArrowPiece['messages']>[];
  /** An estimate. */
  readonly rows: number;
}

function partsOf({ dictionaries, recordBatches }: Footer): Outline['parts'] {
  const runs: { blocks: Block[]; bytes: number }[] = [];
  for (const block of recordBatches) {
    if ((runs.at(-1)?.bytes ?? Infinity) >= PIECE_BYTES) runs.push({ blocks: [], bytes: 0 });
    const run = runs[runs.length - 1];
    run.blocks.push(block);
    run.bytes += block.bytes;
  }
  return runs.map(({ blocks, bytes }) => {
    return { bytes, data: [...dictionaries, ...blocks].map(({ offset }) => offset) };
  });
}

async function readOutline(
  reader: MessageReader,
  { path, version, size }: FileStatus,
): Promise<Outline> {
  const footer = await reader.footer();
  const { fields, end } = footer
    ? { ...footer, end: footer.recordBatches[0]?.offset }
    : await reader.streamStart();
  const first = end === undefined ? undefined : await reader.message(end);
  const rowBytes =
    first?.kind === MESSAGE_KINDS.recordBatch
      ? (first.end - end) / Math.max(1, first.header.integer(0, 8))
      : ASSUMED_VALUE_BYTES * Math.max(1, fields.length);
  const parts = footer ? partsOf(footer) : [{ bytes: size, data: end }];
  return { path, version, stored: fields, parts, rows: Math.ceil(size / rowBytes) };
}

async function outlineOf(status: FileStatus): Promise<Outline> {
  const file = await openFile(status);
  try {
    return await readOutline(new MessageReader(file), status);
  } catch (error) {
    throw unreadable(status.path, 'Arrow', error);
  } finally {
    await file.close();
  }
}

function fieldOf({ name, type }: ArrowField, path: string): Field {
  return field(name, sqlTypeOfArrow(type, `Column \`${name}\` of ${path}`));
}

/** Where a file has one of the table's fields, or -1. Columns of one name pair up in order. */
function placeOf(fields: readonly Field[], index: number, { path, stored }: Outline): number {
  const { name, type } = fields[index];
  const repeat = fields.slice(0, index).filter((each) => each.name === name).length;
  const namesakes = stored.flatMap((each, place) => (each.name === name ? [place] : []));
  const place = repeat > 0 ? (namesakes[repeat] ?? -1) : indexOfName(stored, name);
  const own = place < 0 ? type : fieldOf(stored[place], path).type;
  if (adapterFor(own, type)) return place;
  const [found, wanted] = [own, type].map((each) => typeName(each).toUpperCase());
  throw new SparkError(
    'FAILED_READ_FILE.ARROW_COLUMN_DATA_TYPE_MISMATCH',
    `Column \`${name}\` of ${path} is ${found}, which cannot be read as ${wanted}. Give a schema that fits every file, and cast afterwards.`,
  );
}

/** As with Parquet, the first file gives the columns, unless `mergeSchema` is set. */
export async function openArrow({
  files,
  options,
  schema,
}: FileRequest): Promise<FileTable<ArrowPiece>> {
  const outlines = await mapFiles(files, outlineOf);
  const consulted = options.boolean('mergeSchema') ? outlines : outlines.slice(0, 1);
  const all =
    schema ??
    consulted
      .map(({ path, stored }) => stored.map((each) => fieldOf(each, path)))
      .reduce(mergeFields);
  return {
    fields: all,
    statistics: { rows: outlines.reduce((sum, { rows }) => sum + rows, 0) },
    pieces(file, scan) {
      const { path, version, stored, parts } = outlines[file];
      const fields = scan.fields.map((index) => all[index]);
      const places = scan.fields.map((index) => placeOf(all, index, outlines[file]));
      return parts.map(({ bytes, data }) => ({
        bytes,
        data: { path, version, stored, fields, places, messages: data },
      }));
    },
  };
}
