import { deserializeRecords, RecordWriter } from '@firesteel/closure';

/** Stands in for the record serializer in an RDD's shuffle, cache and results. Must be portable. */
export interface Codec<T = unknown> {
  /** The most records that `encode` is given at once. The default is 1. */
  readonly recordsPerBlock?: number;
  /** How many rows a record stands for, in reports of progress. The default is 1. */
  rowsIn?(record: T): number;
  /** The result is copied before the next call, and must not be empty. */
  encode(records: T[]): Uint8Array;
  /** `bytes` start on an 8-byte boundary and never change. They may be shared: don't write to them. */
  decode(bytes: Uint8Array): T[];
}

type Emit = (block: Uint8Array, rows: number) => void;

export function countRows(records: readonly unknown[], codec?: Codec): number {
  if (!codec?.rowsIn) return records.length;
  return records.reduce((sum: number, record) => sum + codec.rowsIn!(record), 0);
}

export interface BlockWriter {
  write(record: unknown): void;
  /** Emits what is left. */
  flush(): void;
}

/** Small enough that a decoded block's records die young. */
export const BLOCK_BYTES = 256 * 1024;

/** Encodes each record at once, so that nothing done to it later can show. */
function recordBlockWriter(emit: Emit, blockBytes: number): BlockWriter {
  let writer: RecordWriter | undefined;
  return {
    write(record) {
      (writer ??= new RecordWriter()).write(record);
      if (writer.byteLength < blockBytes) return;
      emit(writer.finish(), writer.count);
      writer = new RecordWriter(writer);
    },
    flush() {
      if (writer?.count) emit(writer.finish(), writer.count);
      writer = undefined;
    },
  };
}

function codecBlockWriter(codec: Codec, emit: Emit): BlockWriter {
  let records: unknown[] = [];
  function flush(): void {
    if (records.length > 0) emit(codec.encode(records), countRows(records, codec));
    records = [];
  }
  return {
    write(record) {
      if (records.push(record) >= (codec.recordsPerBlock ?? 1)) flush();
    },
    flush,
  };
}

export function blockWriter(emit: Emit, codec?: Codec, blockBytes = BLOCK_BYTES): BlockWriter {
  return codec ? codecBlockWriter(codec, emit) : recordBlockWriter(emit, blockBytes);
}

export function decodeBlock(block: Uint8Array, codec?: Codec): unknown[] {
  return codec ? codec.decode(block) : deserializeRecords(block);
}
