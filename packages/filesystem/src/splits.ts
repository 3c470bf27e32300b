import { compressionOf } from './compression';
import type { FileStatus } from './file-system';

/** A range of a file's bytes, as plain data. `end` is exclusive. */
export interface FileSplit {
  readonly path: string;
  readonly start: number;
  readonly end: number;
}

/** The last split may be this much longer than the others, to avoid a sliver. */
const SLACK = 1.1;

/** Cuts a file as Hadoop does. A compressed or empty file is one split. */
export function splitFile({ path, size }: FileStatus, splitSize: number): FileSplit[] {
  const splits: FileSplit[] = [];
  let start = 0;
  if (!compressionOf(path)) {
    for (; (size - start) / splitSize > SLACK; start += splitSize) {
      splits.push({ path, start, end: start + splitSize });
    }
  }
  return [...splits, { path, start, end: size }];
}
