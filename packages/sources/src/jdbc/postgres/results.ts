/**
 * A query's rows, read from the socket itself. `pg` would make text of each value, and COPY takes
 * no parameters. The server sends only as fast as the rows are taken, so it serves as a cursor.
 */
import type { Batch } from '@firesteel/columnar';
import type { Connection } from 'pg';
import type { Statement } from '../dialect';
import type { RowDecoder } from './decode';

/** A message is a byte for its kind, and then its length, which counts itself. */
const HEADER_BYTES = 5;
const [DATA_ROW, ERROR, READY] = [0x44, 0x45, 0x5a];

/** An error's fields are each a letter and a text. */
function serverError(body: Buffer): Error {
  const fields = new Map(
    body
      .toString()
      .split('\0')
      .map((field) => [field[0], field.slice(1)]),
  );
  return Object.assign(new Error(fields.get('M')), { code: fields.get('C') });
}

class MessageReader {
  isReady = false;
  /** The start of a message whose end has not come yet. */
  private readonly pending: Buffer[] = [];
  private missing = 0;

  constructor(private readonly rows: RowDecoder) {}

  add(chunk: Buffer): void {
    // Only a message that straddles chunks is copied. Its header tells how much is missing.
    while (this.missing > 0 && chunk.length > 0) {
      const part = chunk.subarray(0, this.missing);
      chunk = chunk.subarray(part.length);
      this.pending.push(part);
      this.missing -= part.length;
      if (this.missing === 0) this.readMessages(Buffer.concat(this.pending.splice(0)));
    }
    if (chunk.length > 0) this.readMessages(chunk);
  }

  private readMessages(data: Buffer): void {
    const bytes = new Uint8Array(data.buffer, data.byteOffset, data.length);
    const view = new DataView(data.buffer, data.byteOffset, data.length);
    for (let at = 0; at < bytes.length;) {
      const hasHeader = at + HEADER_BYTES <= bytes.length;
      const end = hasHeader ? at + 1 + view.getInt32(at + 1) : at + HEADER_BYTES;
      if (end > bytes.length) {
        this.pending.push(data.subarray(at));
        this.missing = end - bytes.length;
        return;
      }
      if (bytes[at] === DATA_ROW) this.rows.add(bytes, view, at + HEADER_BYTES);
      else if (bytes[at] === ERROR) throw serverError(data.subarray(at + HEADER_BYTES, end));
      else if (bytes[at] === READY) this.isReady = true;
      at = end;
    }
  }
}

/** The connection must be idle, and is closed afterwards. */
export async function* streamResult(
  connection: Connection,
  query: Statement,
  rows: RowDecoder,
): AsyncGenerator<Batch> {
  const socket = connection.stream.removeAllListeners('data');
  connection.parse({ name: '', text: query.text, types: [] }, true);
  connection.bind({ binary: 'true', values: query.parameters as string[] }, true);
  connection.execute({}, true);
  connection.sync();
  const messages = new MessageReader(rows);
  for await (const chunk of socket) {
    messages.add(chunk);
    if (messages.isReady) connection.end();
    if (messages.isReady || rows.isFull) yield rows.take();
    if (messages.isReady) return;
  }
  throw new Error('Connection terminated unexpectedly');
}
