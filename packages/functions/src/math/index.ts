import { bitwiseFunctions } from './bitwise';
import { widthBucket } from './buckets';
import { elementaryFunctions } from './elementary';
import { radixFunctions } from './radix';
import { roundingFunctions } from './rounding';

export const mathFunctions = [
  ...bitwiseFunctions,
  ...elementaryFunctions,
  ...radixFunctions,
  ...roundingFunctions,
  widthBucket,
];
