/** Going on past files that cannot be read, when that is asked for. */
import { SparkError } from '@firesteel/base';
import type { Options } from '@firesteel/functions';
import type { Warn } from './format';

export const TOLERANCE_OPTIONS = ['ignoreCorruptFiles', 'ignoreMissingFiles'];

/** Plain data. */
export interface Tolerance {
  readonly corrupt: boolean;
  readonly missing: boolean;
}

export function toleranceOf(options: Options): Tolerance {
  const [corrupt, missing] = TOLERANCE_OPTIONS.map((name) => options.boolean(name) ?? false);
  return { corrupt, missing };
}

const CORRUPT = /^FAILED_READ_FILE\.(NO_HINT|CANNOT_READ_FILE_FOOTER)$/;

/** Warns of a failure to read a file if it is to be put up with, and otherwise throws it. */
export function tolerate(error: unknown, { corrupt, missing }: Tolerance, warn: Warn): void {
  if (!(error instanceof SparkError)) throw error;
  const isMissing = error.condition === 'FAILED_READ_FILE.FILE_NOT_EXIST';
  if (!(isMissing ? missing : corrupt && CORRUPT.test(error.condition))) throw error;
  warn(`Skipped a file, or the rest of it. ${error.reason}`);
}
