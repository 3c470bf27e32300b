import { compressionOf } from './compression';
import type { FileRef, FileStatus } from './file-system';

/** A range of a file's bytes, as plain data. `end` is exclusive. */
export interface FileSplit extends FileRef {
  readonly start: number;
  readonly end: number;
}

/** The last split may be this much longer than the others, to avoid a sliver. */
const SLACK = 1.1;

/** Cuts a file as Hadoop does. A compressed or empty file is one split. */
export function splitFile({ path, version, size }: FileStatus, splitSize: number): FileSplit[] {
  const splits: FileSplit[] = [];
  let start = 0;
  if (!compressionOf(path)) {
    for (; (size - start) / splitSize > SLACK; start += splitSize) {
      splits.push({ path, version, start, end: start + splitSize });
    }
  }
  return [...splits, { path, version, start, end: size }];
}
