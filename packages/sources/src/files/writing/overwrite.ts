/** Which of the old files an overwrite replaces. */
import type { OverwriteScope } from '@firesteel/filesystem';
import { partitionValuesOf } from '../partitions';
import type { WriteRequest } from './request';

/** The files in the partitions that have these values. */
export function partitionScope(wanted: NonNullable<WriteRequest['overwritten']>): OverwriteScope {
  return () => (name) => {
    const values = partitionValuesOf(name);
    return wanted.every(([column, text]) =>
      values.some((each) => each[0].toLowerCase() === column.toLowerCase() && each[1] === text),
    );
  };
}

/** Engines escape different characters, so folders are compared by what they stand for. */
function partitionKey(name: string): string {
  return JSON.stringify(partitionValuesOf(name).map(([key, text]) => [key.toLowerCase(), text]));
}

/** The files in the partitions that get new ones. */
export const dynamicScope: OverwriteScope = (added) => {
  const written = new Set(added.map(partitionKey));
  return (name) => written.has(partitionKey(name));
};
