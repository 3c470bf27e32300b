import type * as Arrow from 'apache-arrow';

let isImported = false;

/**
 * apache-arrow has one build for `import` and one for `require`, and each writes corrupt IPC for the
 * other's tables. So we load the one that matches the way in which the user loaded us.
 */
export function useImportedArrow(): void {
  isImported = true;
}

/** It takes 150 ms to load, so only those who need it pay. */
export async function loadArrow(): Promise<typeof Arrow> {
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  return isImported ? import('apache-arrow') : require('apache-arrow');
}
