import { comparatorFor, type DataType, type Value } from '@firesteel/columnar';
import type { FieldBound } from '@firesteel/planner';

/** Whether values from `min` to `max` may meet a bound. An end that is not known is `undefined`. */
export function mayHold(
  type: DataType,
  min: Value | undefined,
  max: Value | undefined,
  { operator, value }: FieldBound,
): boolean {
  const compare = comparatorFor(type);
  const low = min === undefined ? -1 : compare(min, value);
  const high = max === undefined ? 1 : compare(max, value);
  switch (operator) {
    case '=':
      return low <= 0 && high >= 0;
    case '<':
      return low < 0;
    case '<=':
      return low <= 0;
    case '>':
      return high > 0;
    case '>=':
      return high >= 0;
  }
}
