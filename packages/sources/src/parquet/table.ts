/** Plans the reading of some Parquet files, from their footers alone. */
import { defineSetting, parseBoolean, SparkError } from '@firesteel/base';
import { sameType, structType, typeName, type Field, type StructType } from '@firesteel/columnar';
import type { FileStatus } from '@firesteel/filesystem';
import type { ColumnStatistics, RelationStatistics, ScanRequest } from '@firesteel/planner';
import type { FileRequest, FileTable, Piece } from '../files/format';
import { indexOfName } from '../files/names';
import { mapFiles } from '../files/tasks';
import { adapterFor, mergeFields } from './evolution';
import { readFooter, type Footer } from './footer';
import type { RowGroupPiece } from './pieces';
import { fieldOfNode, typeOfNode } from './schema';
import { withIntervals } from './spark-types';
import { chunkMayHold, chunkMayPass, mergeStatistics } from './statistics';

/** A dictionary that is this much smaller than its row group has probably met every value. */
const REPEATS_OF_A_FULL_DICTIONARY = 20;
/** Decoding a row costs at least what this many stored bytes do, however well it is compressed. */
const MIN_ROW_BYTES = 4;
/** Of more files than this, only some are opened before a query says which it needs. */
const FOOTERS_FOR_ESTIMATES = 256;

/** Dates are never moved from the Julian calendar, which is what Spark calls CORRECTED. */
export const REBASE_OPTIONS = ['datetimeRebaseMode', 'int96RebaseMode'];

const MERGE_SCHEMA = defineSetting({
  key: 'spark.sql.parquet.mergeSchema',
  description: 'Whether all Parquet files give the columns, where the option does not say.',
  fallback: 'false',
  parse: parseBoolean,
});

/** One file, and where it has each of the table's fields. */
class ParquetFile {
  /** -1 for a field that it lacks. */
  private readonly positions: readonly number[];

  constructor(
    readonly footer: Footer,
    private readonly fields: readonly Field[],
  ) {
    this.positions = fields.map(({ name }) => indexOfName(footer.columns, name));
  }

  /** The statistics of each row group, if the file holds the field in its very type. */
  statisticsOf(field: number): ColumnStatistics[] | undefined {
    const [position, { columns, rowGroups }] = [this.positions[field], this.footer];
    if (position < 0 || !sameType(typeOfNode(columns[position]), this.fields[field].type))
      return undefined;
    return rowGroups.map((group) => group.columns[position].statistics);
  }

  /** The number of distinct values, if the first row group seems to have them all. */
  distinctCount(field: number, overall: ColumnStatistics): number | undefined {
    const size = this.footer.dictionarySizes[this.positions[field]];
    const [first] = this.statisticsOf(field) ?? [];
    if (!size || !first || size * REPEATS_OF_A_FULL_DICTIONARY > this.footer.rowGroups[0].rows)
      return undefined;
    return first.min === overall.min && first.max === overall.max ? size : undefined;
  }

  pieces({ fields: wanted, bounds, tests = [] }: ScanRequest): Piece<RowGroupPiece>[] {
    const { path, version, rowGroups } = this.footer;
    for (const field of wanted) this.checkReadable(field);
    const limits = [...bounds, ...tests].map((limit) => {
      return { limit, type: this.fields[limit.field].type, known: this.statisticsOf(limit.field) };
    });
    const needed = rowGroups.filter(({ rows }, group) => {
      return limits.every(({ limit, type, known }) => {
        if (!known) return true;
        return 'values' in limit
          ? chunkMayPass(type, known[group], rows, limit)
          : chunkMayHold(type, known[group], limit);
      });
    });
    const fields = wanted.map((field) => this.fields[field]);
    return needed.map(({ rows, bytes, columns: stored }) => {
      const columns = wanted.map((field) => {
        const column = stored[this.positions[field]];
        return column && { node: column.node, chunks: column.chunks };
      });
      return {
        bytes: Math.max(bytes, rows * MIN_ROW_BYTES),
        data: { path, version, rows, fields, columns },
      };
    });
  }

  private checkReadable(field: number): void {
    const { path, columns } = this.footer;
    if (this.positions[field] < 0) return;
    const [stored, wanted] = [
      fieldOfNode(columns[this.positions[field]], path),
      this.fields[field],
    ];
    if (adapterFor(stored.type, wanted.type)) return;
    const [found, expected] = [stored, wanted].map(({ type }) => typeName(type).toUpperCase());
    throw new SparkError(
      'FAILED_READ_FILE.PARQUET_COLUMN_DATA_TYPE_MISMATCH',
      `Column \`${stored.name}\` of ${path} is ${found}, which cannot be read as ${expected}. Give a schema that fits every file, and cast afterwards.`,
    );
  }
}

function statisticsOf(files: readonly ParquetFile[], fields: readonly Field[]): RelationStatistics {
  const groups = files.flatMap(({ footer }) => footer.rowGroups);
  const columns = fields.map(({ type }, field) => {
    const overall = mergeStatistics(
      type,
      files.flatMap((file) => file.statisticsOf(field) ?? [{}]),
    );
    return { ...overall, distinct: files[0]?.distinctCount(field, overall) };
  });
  return { rows: groups.reduce((sum, { rows }) => sum + rows, 0), columns };
}

/** A file that cannot be read fails only the queries that need it. */
async function readableFooters(files: readonly FileStatus[]): Promise<Footer[]> {
  const step = Math.ceil(files.length / FOOTERS_FOR_ESTIMATES);
  const chosen = files.filter((_, index) => index % step === 0);
  const footers = await mapFiles(chosen, (file) => readFooter(file).catch(() => undefined));
  return footers.filter((footer) => footer !== undefined);
}

function fieldsOf({ path, columns, sparkSchema }: Footer): readonly Field[] {
  const stored = structType(columns.map((node) => fieldOfNode(node, path)));
  return (withIntervals(stored, sparkSchema) as StructType).fields;
}

/** As in Spark, the first file gives the columns, unless `mergeSchema` is set. */
export async function openParquet(request: FileRequest): Promise<FileTable<RowGroupPiece>> {
  const { files, options, schema, settings } = request;
  for (const name of REBASE_OPTIONS) options.choice(name, ['CORRECTED']);
  const merges = options.boolean('mergeSchema') ?? settings.get(MERGE_SCHEMA);
  const known = await readableFooters(files);
  const first = known.length > 0 ? known.slice(0, 1) : undefined;
  const consulted = async (): Promise<Footer[]> =>
    merges || !first ? mapFiles(files, readFooter) : first;
  const fields = schema ?? (await consulted()).map(fieldsOf).reduce(mergeFields);
  const sample = known.map((footer) => new ParquetFile(footer, fields));
  const { rows, columns } = statisticsOf(sample, fields);
  return {
    fields,
    statistics: { rows: Math.ceil((rows * files.length) / Math.max(1, known.length)), columns },
    pieces: async (file, scan) =>
      new ParquetFile(await readFooter(files[file]), fields).pieces(scan),
  };
}
