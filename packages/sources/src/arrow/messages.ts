/**
 * The framing of Arrow's IPC format. apache-arrow's own reader is not used: it cannot skip columns,
 * checks no sizes, lacks some types, and takes each worker 150 ms to load.
 */
import type { ArrowField } from '@firesteel/columnar';
import type { ReadableFile } from '@firesteel/filesystem';
import { FlatTable } from './flatbuffer';
import { readSchema } from './schema';

export const MESSAGE_KINDS = { schema: 1, dictionary: 2, recordBatch: 3 } as const;

export const MAGIC = 'ARROW1';
/** Stands before a header's size, in all but the oldest files. */
export const CONTINUATION = -1;
/** MetadataVersion.V4, of 2017, is the oldest that Arrow itself reads. */
const OLDEST_VERSION = 3;
const READ_AHEAD_BYTES = 64 * 1024;

export interface Message {
  readonly kind: number;
  readonly version: number;
  readonly header: FlatTable;
  /** Where its body is in the file. The next message follows it. */
  readonly start: number;
  readonly end: number;
}

export interface Block {
  readonly offset: number;
  readonly bytes: number;
}

/** What the end of a file says. A stream has none. */
export interface Footer {
  readonly fields: readonly ArrowField[];
  readonly dictionaries: readonly Block[];
  readonly recordBatches: readonly Block[];
}

export class MessageReader {
  /** The bytes that were read last. Small messages then take one read for many. */
  private window: Buffer = Buffer.alloc(0);
  private windowStart = 0;

  constructor(private readonly file: ReadableFile) {}

  async bytes(offset: number, length: number): Promise<Buffer> {
    if (!(offset >= 0 && length >= 0 && offset + length <= this.file.size)) {
      throw new Error('it ends too soon');
    }
    if (offset < this.windowStart || offset + length > this.windowStart + this.window.length) {
      const wanted = Math.min(Math.max(length, READ_AHEAD_BYTES), this.file.size - offset);
      [this.window, this.windowStart] = [await this.file.read(offset, wanted), offset];
      if (this.window.length < length) throw new Error('it ends too soon');
    }
    return this.window.subarray(offset - this.windowStart, offset - this.windowStart + length);
  }

  /** `undefined` at the end of a stream. */
  async message(offset: number): Promise<Message | undefined> {
    if (offset === this.file.size) return undefined;
    const at = (await this.integerAt(offset)) === CONTINUATION ? offset + 4 : offset;
    const size = await this.integerAt(at);
    if (size === 0) return undefined;
    const message = FlatTable.root(await this.bytes(at + 4, size));
    const [version, header] = [message.integer(0, 2), message.table(2)];
    const start = at + 4 + size;
    const end = start + message.integer(3, 8);
    if (!header || version < OLDEST_VERSION)
      throw new Error('a message has no header of a known version');
    if (end < start || end > this.file.size) throw new Error('it ends too soon');
    return { kind: message.integer(1, 1), version, header, start, end };
  }

  async footer(): Promise<Footer | undefined> {
    const head = (await this.bytes(0, MAGIC.length)).toString('latin1');
    if (head.startsWith('FEA1'))
      throw new Error("it is in Feather's first version, not its second");
    if (head !== MAGIC) return undefined;
    const tailStart = this.file.size - MAGIC.length - 4;
    const tail = await this.bytes(tailStart, MAGIC.length + 4);
    if (tail.toString('latin1', 4) !== MAGIC)
      throw new Error('it has no footer, and may be cut short');
    const size = tail.readInt32LE(0);
    const footer = FlatTable.root(await this.bytes(tailStart - size, size));
    const schema = footer.table(1);
    if (!schema) throw new Error('its footer has no schema');
    const blocks = (field: number): Block[] =>
      footer.structs(field, [8, 4, 8]).map(([offset, header, body]) => {
        if (header < 0 || body < 0 || body > this.file.size)
          throw new Error('its footer lists a block that it lacks');
        return { offset, bytes: header + body };
      });
    return { fields: readSchema(schema), dictionaries: blocks(2), recordBatches: blocks(3) };
  }

  /** The schema at the start of a stream, and where its other messages begin. */
  async streamStart(): Promise<{ fields: readonly ArrowField[]; end: number }> {
    const first = await this.message(0).catch(() => undefined);
    if (first?.kind !== MESSAGE_KINDS.schema) {
      throw new Error(`it starts with neither ${MAGIC} nor a stream's schema`);
    }
    return { fields: readSchema(first.header), end: first.end };
  }

  private async integerAt(offset: number): Promise<number> {
    return (await this.bytes(offset, 4)).readInt32LE(0);
  }
}
