import { pathToFileURL } from 'node:url';
import { portable } from '@firesteel/closure';
import {
  field as fieldOf,
  STRING,
  take,
  vectorOf,
  type Batch,
  type DataType,
  type Field,
  type Value,
} from '@firesteel/columnar';
import { batchCodec } from '@firesteel/execution';
import { qualifiedPath, type FileStatus } from '@firesteel/filesystem';
import type { Relation, RelationStatistics, ScanRequest, Sieve } from '@firesteel/planner';
import { fromSplits, type RDD, type TaskContext } from '@firesteel/rdd';
import type { SourceContext } from '../source';
import { mayHold } from './bounds';
import type { FileTable, Piece } from './format';
import { formatNamed } from './formats';
import { indexOfName } from './names';
import { nullableField } from './nullability';
import type { Partitioning } from './partitions';
import { mapFiles, packPieces, warnerOf } from './tasks';
import { tolerate, type Tolerance } from './tolerance';

/** A column of a batch: the index of one that the format reads, or the value in a folder's name. */
type ColumnSource = number | { readonly type: DataType; readonly value: Value };

interface Assignment {
  readonly piece: unknown;
  readonly columns: readonly ColumnSource[];
}

function assemble(
  { length, columns: read, release }: Batch,
  sources: readonly ColumnSource[],
): Batch {
  const columns = sources.map((source) => {
    if (typeof source === 'number') return read[source];
    return take(vectorOf(source.type, [source.value]), new Int32Array(length));
  });
  return { length, columns, release };
}

const readPieces = portable(
  'sources.readPieces',
  (format: string, tolerance: Tolerance, sieves: readonly Sieve[]) => {
    return async function* (
      assignments: readonly Assignment[],
      task: TaskContext,
    ): AsyncGenerator<Batch> {
      for (const { piece, columns } of assignments) {
        try {
          for await (const batch of formatNamed(format).read(piece, task.warn, sieves)) {
            if (batch.length > 0) yield assemble(batch, columns);
          }
        } catch (error) {
          tolerate(error, tolerance, task.warn);
        }
      }
    };
  },
);

/** As Spark's `input_file_name` shows a path. */
function urlOf(path: string): string {
  return qualifiedPath(path) === path ? path : pathToFileURL(path).href;
}

export interface OpenedFiles {
  readonly format: string;
  readonly description: string;
  readonly files: readonly FileStatus[];
  readonly tolerance: Tolerance;
  readonly table: FileTable<unknown>;
  readonly partitioning: Partitioning;
  /** The order of the columns, if the user declared them. */
  readonly schema?: readonly Field[];
  hasChanged(): Promise<boolean>;
}

/** Files as a table: the columns inside them, and those in their folders' names. */
export class FileRelation implements Relation {
  readonly description: string;
  readonly fields: readonly Field[];
  readonly statistics: RelationStatistics;
  /** For each field, its index in the files' own, or -1. */
  private readonly stored: readonly number[];
  /** For each field, its index in the partitioning, or -1. */
  private readonly partitioned: readonly number[];

  constructor(
    private readonly files: OpenedFiles,
    private readonly session: SourceContext,
    hasFileName = false,
  ) {
    const { table, partitioning, schema } = files;
    const listed =
      schema ?? table.fields.filter(({ name }) => indexOfName(partitioning.fields, name) < 0);
    const others = partitioning.fields.filter(({ name }) => indexOfName(listed, name) < 0);
    // Files may have two columns of one name, so those that were found go by identity.
    const places = new Map(table.fields.map((field, i) => [schema ? field.name : field, i]));
    this.description = files.description;
    const own = [...listed, ...others].map(nullableField);
    const fileName = { ...fieldOf('input_file_name', STRING), nullable: false };
    this.fields = hasFileName ? [...own, fileName] : own;
    this.partitioned = this.fields.map(({ name }, i) =>
      i < own.length ? indexOfName(partitioning.fields, name) : -1,
    );
    this.stored = this.fields.map(({ name }, i) =>
      i < own.length && this.partitioned[i] < 0 ? places.get(schema ? name : listed[i])! : -1,
    );
    const { rows, columns } = table.statistics;
    this.statistics = {
      rows,
      columns: columns && this.stored.map((index) => columns[index] ?? {}),
    };
  }

  /** Whether the paths now stand for other files than they did when they were opened. */
  hasChanged(): Promise<boolean> {
    return this.files.hasChanged();
  }

  inputFiles(): string[] {
    return this.files.files.map(({ path }) => urlOf(path));
  }

  withFileName(): FileRelation {
    return new FileRelation(this.files, this.session, true);
  }

  async scan(request: ScanRequest): Promise<RDD<Batch>> {
    const { format, files, table, tolerance } = this.files;
    const needed = [...files.keys()].filter((file) => this.mayMatch(file, request));
    // With some tolerance, a file that fails here fails again by itself, and is then passed over.
    await table.prepare?.(needed).catch((error: unknown) => tolerate(error, tolerance, () => {}));
    const pieces = await mapFiles(needed, (file) =>
      this.piecesOf(file, request).catch((error: unknown) => {
        tolerate(error, tolerance, warnerOf(this.session));
        return [];
      }),
    );
    const options = { label: `scan ${this.description}`, codec: batchCodec() };
    const tasks = packPieces(pieces.flat(), this.session);
    const read = readPieces(format, tolerance, this.sievesForFiles(request));
    return fromSplits(this.session.context, tasks, read, options);
  }

  private async piecesOf(file: number, request: ScanRequest): Promise<Piece<Assignment>[]> {
    const inner = this.requestForFiles(request);
    const columns = request.fields.map((field): ColumnSource => {
      if (this.stored[field] >= 0) return inner.fields.indexOf(this.stored[field]);
      return { type: this.fields[field].type, value: this.constantOf(file, field) };
    });
    const pieces = await this.files.table.pieces(file, inner);
    return pieces.map(({ data, bytes }) => ({ bytes, data: { piece: data, columns } }));
  }

  /** The value of a field that is not stored in the files: a folder's, or else the file's name. */
  private constantOf(file: number, field: number): Value {
    const { files, partitioning } = this.files;
    const place = this.partitioned[field];
    return place >= 0 ? partitioning.values[file][place] : urlOf(files[file].path);
  }

  private requestForFiles({ fields, bounds, tests = [] }: ScanRequest): ScanRequest {
    const ofStored = <T extends { readonly field: number }>(conditions: readonly T[]): T[] =>
      conditions
        .map((condition) => ({ ...condition, field: this.stored[condition.field] }))
        .filter(({ field }) => field >= 0);
    return {
      fields: fields.map((field) => this.stored[field]).filter((field) => field >= 0),
      bounds: ofStored(bounds),
      tests: ofStored(tests),
    };
  }

  /** Those that read only stored fields, by their positions among the ones that are read. */
  private sievesForFiles({ fields, sieves = [] }: ScanRequest): Sieve[] {
    const read = fields.filter((field) => this.stored[field] >= 0);
    return sieves
      .map((sieve) => ({ ...sieve, fields: sieve.fields.map((field) => read.indexOf(field)) }))
      .filter((sieve) => !sieve.fields.includes(-1));
  }

  private mayMatch(file: number, { fields, bounds, admits }: ScanRequest): boolean {
    const isWithinBounds = bounds.every((bound) => {
      if (this.stored[bound.field] >= 0) return true;
      const value = this.constantOf(file, bound.field);
      return value !== null && mayHold(this.fields[bound.field].type, value, value, bound);
    });
    const constant = fields.filter((field) => this.stored[field] < 0);
    if (!isWithinBounds || !admits || constant.length === 0) return isWithinBounds;
    return admits(new Map(constant.map((field) => [field, this.constantOf(file, field)])));
  }
}
