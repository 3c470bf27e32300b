/**
 * Writes Arrow files and streams. apache-arrow encodes the headers and lists the buffers. Its own
 * writer is not used, as it puts the wrong size before a compressed buffer, which pyarrow refuses.
 */
/* eslint-disable @typescript-eslint/no-require-imports -- loaded on first use */
import { ArrowWriter, loadArrow, type Batch } from '@firesteel/columnar';
import type { WritableFile } from '@firesteel/filesystem';
import type * as Footers from 'apache-arrow/ipc/metadata/file';
import type * as Headers from 'apache-arrow/ipc/metadata/message';
import type * as Assembly from 'apache-arrow/visitor/vectorassembler';
import type { BatchWriter, FileEncoder, WriteSettings } from '../files/format';
import { CODEC_NAMES, loadCodec, type Codec } from './codecs';
import { CONTINUATION, MAGIC } from './messages';

interface Compression {
  /** Its number in the format. */
  readonly type: number;
  readonly codec: Codec;
}

const ALIGNMENT = 8;

function integers(...values: number[]): Uint8Array {
  return new Uint8Array(Int32Array.from(values).buffer);
}

function paddingAfter(size: number): Uint8Array {
  return new Uint8Array(-size & (ALIGNMENT - 1));
}

class IpcWriter implements BatchWriter {
  private readonly headers: typeof Headers = require('apache-arrow/ipc/metadata/message');
  private readonly footers: typeof Footers = require('apache-arrow/ipc/metadata/file');
  private readonly assembly: typeof Assembly = require('apache-arrow/visitor/vectorassembler');
  private readonly blocks: Footers.FileBlock[] = [];
  private position = 0;

  constructor(
    private readonly file: WritableFile,
    private readonly converter: ArrowWriter,
    private readonly isStream: boolean,
    private readonly compression?: Compression,
  ) {}

  async start(): Promise<this> {
    const magic = this.isStream ? [] : [Buffer.from(MAGIC), paddingAfter(MAGIC.length)];
    await this.append([...magic, this.framed(this.converter.schema, 0)]);
    return this;
  }

  async write(batch: Batch): Promise<void> {
    if (batch.length === 0) return;
    const { BodyCompression, BufferRegion, RecordBatch } = this.headers;
    const { nodes, buffers } = this.assembly.VectorAssembler.assemble(
      this.converter.recordBatch(batch),
    );
    const body: Uint8Array[] = [];
    let size = 0;
    const regions = buffers.map((buffer) => {
      const stored = this.stored(
        new Uint8Array(buffer.buffer, buffer.byteOffset, buffer.byteLength),
      );
      const [start, padding] = [size, paddingAfter(stored.length)];
      body.push(stored, padding);
      size += stored.length + padding.length;
      return new BufferRegion(start, stored.length);
    });
    const compression = this.compression ? new BodyCompression(this.compression.type) : null;
    const header = this.framed(new RecordBatch(batch.length, nodes, regions, compression), size);
    this.blocks.push(new this.footers.FileBlock(header.length, size, this.position));
    await this.append([header, ...body]);
  }

  finish(): Promise<void> {
    const end = integers(CONTINUATION, 0);
    if (this.isStream) return this.append([end]);
    const { Footer } = this.footers;
    const footer = Footer.encode(new Footer(this.converter.schema, undefined, this.blocks, []));
    return this.append([end, footer, integers(footer.length), Buffer.from(MAGIC)]);
  }

  private stored(bytes: Uint8Array): Uint8Array {
    if (!this.compression || bytes.length === 0) return bytes;
    return Buffer.concat([integers(bytes.length, 0), this.compression.codec.encode(bytes)]);
  }

  private framed(
    header: Parameters<typeof Headers.Message.from>[0],
    bodyBytes: number,
  ): Uint8Array {
    const { Message } = this.headers;
    const bytes = Message.encode(Message.from(header, bodyBytes));
    const padding = paddingAfter(bytes.length);
    return Buffer.concat([integers(CONTINUATION, bytes.length + padding.length), bytes, padding]);
  }

  private append(parts: readonly Uint8Array[]): Promise<void> {
    const bytes = Buffer.concat(parts);
    this.position += bytes.length;
    return this.file.write(bytes);
  }
}

export function arrowEncoder({ fields, options }: WriteSettings): FileEncoder {
  const chosen = options.choice('compression', [...CODEC_NAMES, 'none', 'uncompressed']);
  const type = CODEC_NAMES.findIndex((name) => name === chosen);
  const isStream = options.boolean('stream') ?? false;
  return {
    extension: isStream ? '.arrows' : '.arrow',
    async open(file) {
      // The build for `require`, as the modules above are.
      const converter = new ArrowWriter(await loadArrow(false), fields, 'UTC');
      const compression =
        type < 0 ? undefined : { type, codec: await loadCodec(CODEC_NAMES[type]) };
      return new IpcWriter(file, converter, isStream, compression).start();
    },
  };
}
