import { portable } from '@firesteel/closure';
import {
  take,
  vectorOf,
  type Batch,
  type DataType,
  type Field,
  type Value,
} from '@firesteel/columnar';
import { batchCodec } from '@firesteel/execution';
import type { Relation, RelationStatistics, ScanRequest } from '@firesteel/planner';
import { fromSplits, type RDD, type TaskContext } from '@firesteel/rdd';
import type { SourceContext } from '../source';
import { mayHold } from './bounds';
import type { FileTable } from './format';
import { formatNamed } from './formats';
import { indexOfName } from './names';
import type { Partitioning } from './partitions';
import { packPieces } from './tasks';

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

const readPieces = portable('sources.readPieces', (format: string) => {
  return async function* (
    assignments: readonly Assignment[],
    task: TaskContext,
  ): AsyncGenerator<Batch> {
    for (const { piece, columns } of assignments) {
      for await (const batch of formatNamed(format).read(piece, task.warn)) {
        if (batch.length > 0) yield assemble(batch, columns);
      }
    }
  };
});

export interface OpenedFiles {
  readonly format: string;
  readonly description: string;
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
  ) {
    const { table, partitioning, schema } = files;
    const listed =
      schema ?? table.fields.filter(({ name }) => indexOfName(partitioning.fields, name) < 0);
    const others = partitioning.fields.filter(({ name }) => indexOfName(listed, name) < 0);
    const places = new Map(table.fields.map(({ name }, i) => [name, i]));
    this.description = files.description;
    this.fields = [...listed, ...others].map((field) => ({ ...field, nullable: true }));
    this.partitioned = this.fields.map(({ name }) => indexOfName(partitioning.fields, name));
    this.stored = this.fields.map(({ name }, i) =>
      this.partitioned[i] < 0 ? places.get(name)! : -1,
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

  async scan(request: ScanRequest): Promise<RDD<Batch>> {
    const { format, table, partitioning } = this.files;
    const inner = this.requestForFiles(request);
    const pieces = partitioning.values.flatMap((values, file) => {
      if (!this.isWithinBounds(values, request)) return [];
      const columns = request.fields.map((field): ColumnSource => {
        if (this.stored[field] >= 0) return inner.fields.indexOf(this.stored[field]);
        return { type: this.fields[field].type, value: values[this.partitioned[field]] };
      });
      return table
        .pieces(file, inner)
        .map(({ data, bytes }) => ({ bytes, data: { piece: data, columns } }));
    });
    const options = { label: `scan ${this.description}`, codec: batchCodec() };
    return fromSplits(
      this.session.context,
      packPieces(pieces, this.session),
      readPieces(format),
      options,
    );
  }

  private requestForFiles({ fields, bounds }: ScanRequest): ScanRequest {
    return {
      fields: fields.map((field) => this.stored[field]).filter((field) => field >= 0),
      bounds: bounds
        .map((bound) => ({ ...bound, field: this.stored[bound.field] }))
        .filter(({ field }) => field >= 0),
    };
  }

  private isWithinBounds(values: readonly Value[], { bounds }: ScanRequest): boolean {
    return bounds.every((bound) => {
      if (this.partitioned[bound.field] < 0) return true;
      const value = values[this.partitioned[bound.field]];
      return value !== null && mayHold(this.fields[bound.field].type, value, value, bound);
    });
  }
}
