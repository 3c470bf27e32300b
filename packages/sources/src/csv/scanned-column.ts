/** The plain numbers or dates of a whole column at once. What is NaN here needs a closer look. */
import { grow } from '@firesteel/columnar';
import { scanDate, scanned, scanNumber } from '../files/scanning';
import { NO_CELL, type CellCursor } from './cells';
import { isInKernels, kernels } from './kernels/load';
import type { Records } from './records';

/** By record. It is valid until the next scan. */
export interface ScannedColumn {
  /** The digits of -12.50 as -1250, or the days of a date. A code such as 06075 is NaN. */
  readonly digits: Float64Array;
  /** The number of digits after the point. */
  readonly scales: Uint8Array;
}

const own = { digits: new Float64Array(0), scales: new Uint8Array(0) };

export function scanColumn(
  kind: 'numbers' | 'dates',
  records: Records,
  column: number,
  cursor: CellCursor,
): ScannedColumn {
  if (isInKernels(records) && !cursor.hasDigitsForNull) {
    kernels()[kind](records.count, column);
    return kernels();
  }
  if (own.digits.length < records.count) {
    own.digits = grow(own.digits, 2 * records.count);
    own.scales = grow(own.scales, 2 * records.count);
  }
  for (let record = 0; record < records.count; record++) {
    const isNull = cursor.seekValue(records, record, column) === NO_CELL;
    own.digits[record] = isNull ? NaN : scanCell(kind, records.bytes, cursor);
    own.scales[record] = scanned.fractionDigits;
  }
  return own;
}

function scanCell(
  kind: 'numbers' | 'dates',
  bytes: Uint8Array,
  { start, end }: CellCursor,
): number {
  if (kind === 'dates') return scanDate(bytes, start, end);
  const digits = scanNumber(bytes, start, end);
  return scanned.hasLeadingZero ? NaN : digits;
}
