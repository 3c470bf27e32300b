import { ArrowWriter, loadArrow, type Batch, type Field } from '@firesteel/columnar';
import type { WritableFile } from '@firesteel/filesystem';
import type * as Arrow from 'apache-arrow';
import type { BatchWriter, FileEncoder, WriteSettings } from '../files/format';
import { CODEC_NAMES, loadCodec } from './codecs';

interface Choices {
  readonly codec?: (typeof CODEC_NAMES)[number];
  readonly isStream: boolean;
}

/** apache-arrow takes codecs only from its registry. One that the user has put there stays. */
async function compressionOf(
  arrow: typeof Arrow,
  { codec }: Choices,
): Promise<Arrow.CompressionType | null> {
  if (!codec) return null;
  const type = CODEC_NAMES.indexOf(codec);
  const known = arrow.compressionRegistry.get(type);
  if (!known?.encode)
    arrow.compressionRegistry.set(type, { ...known, encode: (await loadCodec(codec)).encode });
  return type;
}

async function openWriter(
  file: WritableFile,
  fields: readonly Field[],
  choices: Choices,
): Promise<BatchWriter> {
  const arrow = await loadArrow();
  const pending: Uint8Array[] = [];
  // The library's own queue would let a slow store fall behind without bound.
  class Sink extends arrow.AsyncByteQueue {
    override write(bytes: Uint8Array): void {
      pending.push(bytes);
    }
  }
  const converter = new ArrowWriter(arrow, fields, 'UTC');
  const Writer = choices.isStream ? arrow.RecordBatchStreamWriter : arrow.RecordBatchFileWriter;
  const writer = new Writer({ compressionType: await compressionOf(arrow, choices) });
  writer.reset(new Sink(), converter.schema);
  const flush = (): Promise<void> => file.write(Buffer.concat(pending.splice(0)));
  return {
    write(batch: Batch) {
      if (batch.length > 0) writer.write(converter.recordBatch(batch));
      return flush();
    },
    finish() {
      writer.finish();
      return flush();
    },
  };
}

export function arrowEncoder({ fields, options }: WriteSettings): FileEncoder {
  const compression = options.choice('compression', [...CODEC_NAMES, 'none', 'uncompressed']);
  const codec = CODEC_NAMES.find((name) => name === compression);
  const isStream = options.boolean('stream') ?? false;
  return {
    extension: isStream ? '.arrows' : '.arrow',
    open: (file) => openWriter(file, fields, { codec, isStream }),
  };
}
