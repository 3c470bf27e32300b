import { formatRow, LAST, MORE, ROW_BYTES } from '../rows';
import { writeFully } from '../spool';

/** The launch script moves Spark's end of the pipe here, out of reach of `console.log`. */
const ROWS_DESCRIPTOR = 3;
const FLUSH_LENGTH = 64 * 1024;

/** Writes a task's rows. It blocks while Spark is behind, which bounds the memory that they take. */
export class TaskOutput {
  private sequence = 0;
  private pending = '';

  block(target: number, partition: number, writer: number, block: Uint8Array): void {
    const bytes = Buffer.from(block.buffer, block.byteOffset, block.length);
    let start = 0;
    do {
      const end = Math.min(start + ROW_BYTES, bytes.length);
      const data = (end < bytes.length ? MORE : LAST) + bytes.toString('base64', start, end);
      this.pending += formatRow({ target, partition, writer, sequence: this.sequence++, data });
      if (this.pending.length >= FLUSH_LENGTH) this.flush();
      start = end;
    } while (start < bytes.length);
  }

  /** A row that says all that it has to by being there. */
  sign(target: number, partition: number, writer: number): void {
    this.block(target, partition, writer, new Uint8Array());
  }

  flush(): void {
    writeFully(ROWS_DESCRIPTOR, Buffer.from(this.pending, 'latin1'));
    this.pending = '';
  }
}
