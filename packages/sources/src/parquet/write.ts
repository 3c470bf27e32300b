import * as sql from '@firesteel/columnar';
import type { Batch, DataType, Field } from '@firesteel/columnar';
import type { WritableFile } from '@firesteel/filesystem';
import type { BatchWriter, FileEncoder, WriteSettings } from '../files/format';
import { parquetWasm } from './wasm';

/** parquet-wasm writes a file in one call, so this bounds the memory that a write takes. */
const FILE_BYTES = 128 * 1024 * 1024;
const ROW_GROUP_ROWS = 2 * sql.BATCH_ROWS;

/** By Spark's names: parquet-wasm's, and the part of a file's name that Spark gives. */
const CODECS = {
  snappy: ['SNAPPY', '.snappy'],
  gzip: ['GZIP', '.gz'],
  zstd: ['ZSTD', '.zstd'],
  lz4_raw: ['LZ4_RAW', '.lz4raw'],
  brotli: ['BROTLI', '.brotli'],
  none: ['UNCOMPRESSED', ''],
  uncompressed: ['UNCOMPRESSED', ''],
} as const;

type Codec = keyof typeof CODECS;

/** As in Spark, intervals are stored as the plain integers that they are. */
function storedType(type: DataType): DataType {
  switch (type.kind) {
    case 'yearMonth':
      return sql.INT;
    case 'dayTime':
      return sql.BIGINT;
    case 'array':
      return sql.arrayType(storedType(type.element));
    case 'map':
      return sql.mapType(storedType(type.key), storedType(type.value));
    case 'struct':
      return sql.structType(storedFields(type.fields));
    default:
      return type;
  }
}

function storedFields(fields: readonly Field[]): Field[] {
  return fields.map(({ name, type }) => sql.field(name, storedType(type)));
}

class ParquetWriter implements BatchWriter {
  private readonly batches: Batch[] = [];
  private bytes = 0;

  constructor(
    private readonly file: WritableFile,
    private readonly fields: readonly Field[],
    private readonly codec: Codec,
  ) {}

  get isFull(): boolean {
    return this.bytes >= FILE_BYTES;
  }

  async write(batch: Batch): Promise<void> {
    this.batches.push(batch);
    this.bytes += sql.byteSize(batch.columns);
  }

  async finish(): Promise<void> {
    const { Compression, Table, WriterPropertiesBuilder, writeParquet } = parquetWasm();
    const { tableToIPC } = await sql.loadArrow();
    const batches =
      this.batches.length > 0
        ? this.batches
        : [
            sql.batchOf(
              this.fields.map(({ type }) => type),
              [],
            ),
          ];
    const stream = tableToIPC(await sql.toArrowTable(this.fields, batches, 'UTC'), 'stream');
    const properties = new WriterPropertiesBuilder()
      .setCompression(Compression[CODECS[this.codec][0]])
      .setMaxRowGroupSize(ROW_GROUP_ROWS)
      .build();
    await this.file.write(writeParquet(Table.fromIPCStream(stream), properties));
  }
}

export function parquetEncoder({ fields, options }: WriteSettings): FileEncoder {
  const codec = options.choice('compression', Object.keys(CODECS) as Codec[]) ?? 'snappy';
  return {
    extension: `${CODECS[codec][1]}.parquet`,
    open: async (file) => new ParquetWriter(file, storedFields(fields), codec),
  };
}
