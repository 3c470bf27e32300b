/** Writes Parquet a row group at a time, so that a file of any size takes the memory of one. */
import {
  BATCH_ROWS,
  byteSize,
  rowRange,
  totalLength,
  type Batch,
  type Field,
} from '@firesteel/columnar';
import type { WritableFile } from '@firesteel/filesystem';
import type { BatchWriter, FileEncoder, WriteSettings } from '../../files/format';
import { ByteSink } from '../../files/writing/byte-sink';
import { encodeStruct, type ThriftValue } from '../thrift';
import { ChunkWriter, Scratch } from './chunk';
import { codecOption, type PageCodec } from './codecs';
import { fileSchemaOf, sparkMetadataOf, type FileSchema } from './schema';
import { shred } from './shred';

const MAGIC = Uint8Array.from(Buffer.from('PAR1'));
const ROW_GROUP_ROWS = 2 * BATCH_ROWS;
/** Before compression. Its buffers take up to twice this. */
const ROW_GROUP_BYTES = 20 * 1024 * 1024;
/** A batch is taken in steps of about this size, so that a row group of wide rows ends in time. */
const STEP_BYTES = 1024 * 1024;
/** Small chunks are gathered into writes of this size. */
const WRITE_BYTES = 512 * 1024;
/** Every column's statistics follow the order of its type. */
const TYPE_ORDER = { struct: { 1: { struct: {} } } };

/** What the files of a task use in turn. */
interface Workshop {
  readonly fields: readonly Field[];
  readonly schema: FileSchema;
  readonly chunks: readonly ChunkWriter[];
  readonly output: ByteSink;
}

class ParquetWriter implements BatchWriter {
  private readonly rowGroups: ThriftValue[] = [];
  private offset = MAGIC.length;
  private groupRows = 0;
  private fileRows = 0;

  constructor(
    private readonly file: WritableFile,
    private readonly workshop: Workshop,
    private readonly codec: PageCodec,
  ) {
    workshop.output.append(MAGIC);
  }

  async write({ length, columns }: Batch): Promise<void> {
    const { chunks } = this.workshop;
    const step = Math.ceil((length * STEP_BYTES) / Math.max(STEP_BYTES, byteSize(columns)));
    for (let start = 0; start < length;) {
      const end = Math.min(length, start + Math.min(step, ROW_GROUP_ROWS - this.groupRows));
      const rows = rowRange(start, end);
      let leaf = 0;
      for (const column of columns) {
        for (const [vector, slots] of shred(column, rows)) chunks[leaf++].add(vector, slots);
      }
      this.groupRows += end - start;
      start = end;
      const bytes = chunks.reduce((sum, chunk) => sum + chunk.bytes, 0);
      if (this.groupRows === ROW_GROUP_ROWS || bytes >= ROW_GROUP_BYTES) await this.endRowGroup();
    }
  }

  async finish(): Promise<void> {
    if (this.groupRows > 0) await this.endRowGroup();
    const { fields, schema, output } = this.workshop;
    const footer = encodeStruct({
      1: { i32: 1 },
      2: schema.elements,
      3: { i64: this.fileRows },
      4: this.rowGroups,
      5: sparkMetadataOf(fields),
      // Spark ignores the statistics of strings unless this has the form "name version x.y.z".
      6: 'firesteel version 1.0.0',
      7: schema.leaves.map(() => TYPE_ORDER),
    });
    output.append(footer);
    output.int32(footer.length);
    output.append(MAGIC);
    await this.file.write(output.take());
  }

  private async endRowGroup(): Promise<void> {
    const { chunks, output } = this.workshop;
    const [start, columns] = [this.offset, [] as ThriftValue[]];
    let size = 0;
    for (const writer of chunks) {
      const { parts, uncompressedSize, metadata } = writer.finish(this.offset, this.codec);
      for (const part of parts) output.append(part);
      if (output.length >= WRITE_BYTES) await this.file.write(output.take());
      columns.push(metadata);
      size += uncompressedSize;
      this.offset += totalLength(parts);
    }
    const extent = { 5: { i64: start }, 6: { i64: this.offset - start } };
    this.rowGroups.push({
      struct: { 1: columns, 2: { i64: size }, 3: { i64: this.groupRows }, ...extent },
    });
    this.fileRows += this.groupRows;
    this.groupRows = 0;
  }
}

export function parquetEncoder({ fields, options }: WriteSettings): FileEncoder {
  const { number, infix, load } = codecOption(options);
  const [schema, scratch] = [fileSchemaOf(fields), new Scratch()];
  const chunks = schema.leaves.map((leaf) => new ChunkWriter(leaf, scratch));
  const workshop = { fields, schema, chunks, output: new ByteSink() };
  return {
    extension: `${infix}.parquet`,
    open: async (file) => new ParquetWriter(file, workshop, { number, compress: await load() }),
  };
}
