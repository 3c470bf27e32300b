import { decoderFor, TextBlocks, type TextRange } from '@firesteel/filesystem';
import { RECORD_RULES } from './faults';
import { regularPositions } from './kernels/cells';
import { Records, type Dialect } from './records';
import { Tokenizer } from './tokenizer';

/** A range of a CSV file that starts at a record, as blocks to find records in. */
export class CsvBlocks extends TextBlocks {
  private readonly tokenizer: Tokenizer;

  /** Unless the range `endsAtRecord`, its last record may be left unfinished. */
  constructor(
    private readonly source: TextRange,
    private readonly dialect: Dialect,
    private readonly endsAtRecord: boolean,
  ) {
    super(source, RECORD_RULES);
    this.tokenizer = new Tokenizer(dialect);
  }

  /** Must be called on each block. The result is not to be kept over an `await` or a `yield`. */
  recordsOf(block: Buffer): Records {
    const { offset, dialect } = this;
    const isFinal = this.isLast && this.endsAtRecord;
    const positions =
      (isFinal ? undefined : regularPositions(block, dialect)) ??
      this.tokenizer.read(block, offset, isFinal);
    this.handBack(block.length - positions.consumed);
    return new Records(block, offset, positions, dialect, decoderFor(this.source.file));
  }
}
