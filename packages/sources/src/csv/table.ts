/** Plans the reading of some CSV files: their columns, and ranges that start at records. */
import { field, type Field } from '@firesteel/columnar';
import {
  fileName,
  inspectText,
  locateFault,
  type FileStatus,
  type TextFile,
} from '@firesteel/filesystem';
import type { ScanRequest } from '@firesteel/planner';
import { excerptOf } from '../files/errors';
import type { FileRequest, FileTable, Piece } from '../files/format';
import { FileMemo } from '../files/memo';
import { mapFiles, warnerOf } from '../files/tasks';
import { contentBytes, cutAtLines, rangeBytes, rangeSizeFor, sampledBytes } from '../files/text';
import type { CsvColumn } from './columns';
import { UNSEEN } from './inference';
import { columnNames, placeByName, placeDeclared, type Placing } from './placing';
import type { CsvPiece } from './read';
import { csvSettingsOf, type CsvSettings } from './settings';
import { sniffLayout, type CsvLayout } from './sniff';
import { surveyRanges, type Survey, type SurveyRequest } from './survey';
import { verdictsOf } from './verdict';

interface SurveyedFile {
  readonly status: FileStatus;
  readonly layout: CsvLayout;
  readonly surveys: readonly Survey[];
}

interface Description {
  readonly files: readonly SurveyedFile[];
  /** Empty if they are declared. */
  readonly columns: readonly CsvColumn[];
}

/** For estimating the rows of files that a declared schema spares us from opening. */
const ASSUMED_CELL_BYTES = 8;

const described = new FileMemo<Description>(100);

class CsvFiles {
  private readonly settings: CsvSettings;
  private readonly surveyed = new Map<FileStatus, SurveyedFile>();
  private firstLayout?: Promise<CsvLayout>;

  constructor(private readonly request: FileRequest) {
    this.settings = csvSettingsOf(request);
  }

  /** Warns only when the files are first looked at, not at each query. */
  async describe(statuses: readonly FileStatus[]): Promise<Description> {
    const { request, settings } = this;
    const size = rangeSizeFor(statuses, request);
    const description = await described.get(
      statuses,
      [settings, request.schema, size],
      async () => {
        const files = await this.survey(statuses, size);
        return { files, columns: request.schema ? [] : this.findColumns(files) };
      },
    );
    statuses.forEach((status, i) => this.surveyed.set(status, description.files[i]));
    return description;
  }

  async pieces(
    status: FileStatus,
    columns: readonly CsvColumn[],
    { fields: wanted }: ScanRequest,
  ): Promise<Piece<CsvPiece>[]> {
    const file = this.surveyed.get(status) ?? (await this.describe([status])).files[0];
    const { values, leniency } = this.settings;
    const placing = await this.place(columns, file);
    const common = { ...placing, dialect: file.layout.dialect, values, leniency, wanted };
    return file.surveys.map(({ range }) => {
      return { bytes: rangeBytes(range, status), data: { ...common, range } };
    });
  }

  private async place(columns: readonly CsvColumn[], file: SurveyedFile): Promise<Placing> {
    const { request, settings } = this;
    const { layout, status } = file;
    if (!request.schema) return placeByName(columns, layout);
    return placeDeclared(columns, { layout, path: status.path }, settings, () => {
      return (this.firstLayout ??= this.layOut(request.files[0]).then(([, first]) => first));
    });
  }

  /** A lone column of text has no other way to write a null. People's files have blank lines for looks. */
  private hasEmptyLinesForNulls({ path }: FileStatus): boolean {
    const { width, values } = this.settings;
    const isText = ['string', 'binary'].includes(this.request.schema?.[0]?.type.kind ?? '');
    return width === 1 && isText && values.nullValue === '' && /^part-\d/.test(fileName(path));
  }

  private async layOut(status: FileStatus): Promise<[TextFile, CsvLayout]> {
    const file = await inspectText(status, this.settings.encoding);
    try {
      const marks = { ...this.settings.marks, keepsEmptyLines: this.hasEmptyLinesForNulls(status) };
      return [file, await sniffLayout(file, { ...this.settings, marks }, warnerOf(this.request))];
    } catch (error) {
      throw await locateFault(file, error);
    }
  }

  private async requestsFor(
    status: FileStatus,
    size: number,
  ): Promise<[CsvLayout, SurveyRequest[]]> {
    const { infersTypes, values, samplingRatio } = this.settings;
    const [file, layout] = await this.layOut(status);
    const { dialect, width, dataStart, titles } = layout;
    for (const title of titles) {
      const skipped = `Skipped ${excerptOf(title)} in ${file.path}`;
      const advice = 'If it is not, set `skipRows` to 0';
      warnerOf(this.request)(`${skipped}, which looks like a title above the header. ${advice}.`);
    }
    const requests = (await cutAtLines(file, dataStart, status.size, size)).map((range) => {
      const bytes = sampledBytes(range, status, samplingRatio);
      return { range, dialect, inference: infersTypes ? { width, values, bytes } : undefined };
    });
    return [layout, requests];
  }

  private async survey(statuses: readonly FileStatus[], size: number): Promise<SurveyedFile[]> {
    const planned = await mapFiles(statuses, (status) => this.requestsFor(status, size));
    const requests = planned.flatMap(([, each]) => each);
    const hasWork = this.settings.infersTypes || requests.length > statuses.length;
    const bytes = hasWork ? contentBytes(statuses) : 0;
    const surveys = await surveyRanges(this.request.context, requests, bytes);
    return planned.map(([layout, { length }], i) => {
      return { status: statuses[i], layout, surveys: surveys.splice(0, length) };
    });
  }

  /** Files line up by their columns' names, and a column that one lacks is null there. */
  private findColumns(files: readonly SurveyedFile[]): CsvColumn[] {
    const found = new Map<string, { name: string; candidates: number }>();
    for (const { layout, surveys } of files) {
      columnNames(layout).forEach((name, position) => {
        const column = found.get(name.toLowerCase()) ?? { name, candidates: UNSEEN };
        for (const { candidates } of surveys) column.candidates &= candidates[position] ?? 0;
        found.set(name.toLowerCase(), column);
      });
    }
    const [{ layout, status }] = files;
    const columns = [...found.values()];
    const left = columns.map(({ candidates }) => candidates);
    const verdicts = verdictsOf(left, layout.dialect.separator, this.settings.values);
    return verdicts.map(({ type, spelling, doubt }, i) => {
      const { name } = columns[i];
      if (doubt) warnerOf(this.request)(`Column \`${name}\` of ${status.path} ${doubt}.`);
      return { name, type, spelling };
    });
  }
}

function estimateRows({ files }: Description): number {
  return files.reduce((sum, { status, layout }) => {
    return sum + contentBytes([status]) / Math.max(1, layout.recordBytes);
  }, 0);
}

/** With a declared schema, only the files that a query needs are ever opened. */
export async function openCsv(request: FileRequest): Promise<FileTable<CsvPiece>> {
  const { files: statuses, schema } = request;
  const files = new CsvFiles(request);
  const found = schema ? undefined : await files.describe(statuses);
  const columns = schema ?? found!.columns;
  const rows = found
    ? estimateRows(found)
    : contentBytes(statuses) / (ASSUMED_CELL_BYTES * Math.max(1, columns.length));
  return {
    fields: columns.map(({ name, type }): Field => field(name, type)),
    statistics: { rows: Math.ceil(rows) },
    async prepare(needed) {
      if (schema) await files.describe(needed.map((index) => statuses[index]));
    },
    pieces: (index, scan) => files.pieces(statuses[index], columns, scan),
  };
}
