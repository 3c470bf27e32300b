/** Plans the reading of some CSV files: their columns, and ranges that start at records. */
import { field, STRING, type Field } from '@firesteel/columnar';
import type { FileStatus } from '@firesteel/filesystem';
import { environmentOf } from '@firesteel/rdd';
import { excerptOf } from '../files/errors';
import type { FileRequest, FileTable, Warn } from '../files/format';
import { FileMemo } from '../files/memo';
import { mapFiles, taskCountFor } from '../files/tasks';
import {
  contentBytes,
  cutAtLines,
  inspectText,
  locateFault,
  rangeBytes,
  type TextRange,
} from '../files/text';
import type { CsvColumn } from './columns';
import { UNSEEN, verdictOf } from './inference';
import type { CsvPiece } from './read';
import { csvSettingsOf, type CsvSettings } from './settings';
import { sniffLayout, type CsvLayout } from './sniff';
import { surveyRanges, type Survey } from './survey';

interface SurveyedFile {
  readonly status: FileStatus;
  readonly layout: CsvLayout;
  readonly surveys: readonly Survey[];
}

interface Description {
  readonly files: readonly SurveyedFile[];
  readonly columns: readonly CsvColumn[];
}

const described = new FileMemo<Description>(100);

/** As in Spark: `_c2` for a column with no name, and its position after a name that is repeated. */
function columnNames({ header, width }: CsvLayout): string[] {
  const counts = new Map<string, number>();
  for (const name of header ?? [])
    counts.set(name.toLowerCase(), 1 + (counts.get(name.toLowerCase()) ?? 0));
  return Array.from({ length: width }, (_, i) => {
    const name = header?.[i];
    if (!name) return `_c${i}`;
    let unique = counts.get(name.toLowerCase()) === 1 ? name : `${name}${i}`;
    while (unique !== name && counts.has(unique.toLowerCase())) unique += '_';
    return unique;
  });
}

async function layOut(
  status: FileStatus,
  settings: CsvSettings,
  size: number,
): Promise<[CsvLayout, TextRange[]]> {
  const file = await inspectText(status.path, settings.encoding);
  try {
    const layout = await sniffLayout(file, settings);
    return [layout, await cutAtLines(file, layout.dataStart, status.size, size)];
  } catch (error) {
    throw await locateFault(file, error);
  }
}

async function surveyFiles(
  request: FileRequest,
  settings: CsvSettings,
  size: number,
): Promise<SurveyedFile[]> {
  const { files, context } = request;
  const laidOut = await mapFiles(files, (status) => layOut(status, settings, size));
  const requests = laidOut.flatMap(([{ dialect, width }, ranges]) => {
    const inference = settings.infersTypes ? { width, values: settings.values } : undefined;
    return ranges.map((range) => ({ range, dialect, inference }));
  });
  const isCut = requests.length > files.length;
  const bytes = settings.infersTypes || isCut ? contentBytes(files) : 0;
  const surveys = await surveyRanges(context, requests, bytes);
  return laidOut.map(([layout, ranges], i) => {
    return { status: files[i], layout, surveys: surveys.splice(0, ranges.length) };
  });
}

/** Files line up by their columns' names, and a column that one lacks is null there. */
function inferredColumns(files: readonly SurveyedFile[], warn: Warn): CsvColumn[] {
  const found = new Map<string, { name: string; candidates: number }>();
  for (const { layout, surveys } of files) {
    columnNames(layout).forEach((name, position) => {
      const column = found.get(name.toLowerCase()) ?? { name, candidates: UNSEEN };
      for (const { candidates } of surveys) column.candidates &= candidates[position] ?? 0;
      found.set(name.toLowerCase(), column);
    });
  }
  return Array.from(found.values(), ({ name, candidates }) => {
    const { type, spelling, doubt } = verdictOf(candidates);
    if (doubt) warn(`Column \`${name}\` of ${files[0].status.path} stays text, as ${doubt}.`);
    return { name, type, spelling };
  });
}

/** A declared schema goes by position, as in Spark, unless the header has the same names in another order. */
function placed(
  columns: readonly CsvColumn[],
  layout: CsvLayout,
  settings: CsvSettings,
): [CsvColumn[], number] {
  const positions = new Map(columnNames(layout).map((name, i) => [name.toLowerCase(), i]));
  const byName = columns.map((column) => ({
    ...column,
    position: positions.get(column.name.toLowerCase()),
  }));
  if (settings.width === undefined) return [byName, layout.width];

  const { mode, corruptColumn } = settings.leniency;
  const isData = ({ name, type }: CsvColumn): boolean =>
    mode === 'FAILFAST' || name !== corruptColumn || type.kind !== STRING.kind;
  if (layout.header && byName.filter(isData).every(({ position }) => position !== undefined)) {
    return [byName, layout.width];
  }
  let width = 0;
  return [
    columns.map((column) => (isData(column) ? { ...column, position: width++ } : column)),
    width,
  ];
}

export async function openCsv(request: FileRequest): Promise<FileTable<CsvPiece>> {
  const settings = csvSettingsOf(request);
  const { logger } = environmentOf(request.context);
  const total = contentBytes(request.files);
  const size = Math.ceil(total / taskCountFor(total, request));
  const { files, columns } = await describeFiles(request, settings, size, (message) =>
    logger.warn(message),
  );
  const rows = files.reduce(
    (sum, { status, layout }) => sum + contentBytes([status]) / layout.recordBytes,
    0,
  );
  return {
    fields: columns.map(({ name, type }): Field => field(name, type)),
    statistics: { rows: Math.ceil(rows) },
    pieces(index, { fields: wanted }) {
      const { status, layout, surveys } = files[index];
      const [own, width] = placed(columns, layout, settings);
      const { values, leniency } = settings;
      const common = { dialect: layout.dialect, values, leniency, width, columns: own, wanted };
      return surveys.map(({ range }) => ({
        bytes: rangeBytes(range, status),
        data: { ...common, range },
      }));
    },
  };
}

/** Warns only when the files are first looked at, not at each query. */
async function describeFiles(
  request: FileRequest,
  settings: CsvSettings,
  size: number,
  warn: Warn,
): Promise<Description> {
  return described.get(request.files, [settings, request.schema, size], async () => {
    const files = await surveyFiles(request, settings, size);
    for (const { status, layout } of files) {
      for (const title of layout.titles) {
        warn(
          `Skipped ${excerptOf(title)} in ${status.path}, which looks like a title above the header.`,
        );
      }
    }
    return { files, columns: request.schema ?? inferredColumns(files, warn) };
  });
}
