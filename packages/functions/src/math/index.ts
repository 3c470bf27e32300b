import { bitwiseFunctions } from './bitwise';
import { widthBucket } from './buckets';
import { elementaryFunctions } from './elementary';
import { randomFunctions } from './random';
import { radixFunctions } from './radix';
import { roundingFunctions } from './rounding';

export const mathFunctions = [
  ...bitwiseFunctions,
  ...elementaryFunctions,
  ...radixFunctions,
  ...randomFunctions,
  ...roundingFunctions,
  widthBucket,
];
