import type * as Arrow from 'apache-arrow';

let isImported = false;

/**
 * apache-arrow has one build for `import` and one for `require`, and each writes corrupt IPC for the
 * other's tables. So we load the one that matches the way in which the user loaded us.
 */
export function useImportedArrow(): void {
  isImported = true;
}

/** For a task, whose thread does not know how the user loaded us. */
export function usesImportedArrow(): boolean {
  return isImported;
}

/** It takes 150 ms to load, so only those who need it pay. */
export async function loadArrow(imports = isImported): Promise<typeof Arrow> {
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  return imports ? import('apache-arrow') : require('apache-arrow');
}
