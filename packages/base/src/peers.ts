import { createRequire } from 'node:module';
import { join } from 'node:path';
import { SparkError } from './errors';

/**
 * The file of an optional package: the one beside Firesteel, or else the one in the working folder's
 * project. `purpose` starts the error's sentence, and `range` is the version to advise.
 */
export function resolvePeer(name: string, purpose: string, range?: string): string {
  for (const from of [__filename, join(process.cwd(), 'index.js')]) {
    try {
      return createRequire(from).resolve(name);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') throw error;
    }
  }
  const packageName = name.split('/', name.startsWith('@') ? 2 : 1).join('/');
  const command = `npm install ${packageName}${range ? `@${range}` : ''}`;
  throw new SparkError(
    'PACKAGE_NOT_INSTALLED',
    `${purpose} needs the package ${packageName}, which is not installed. Run \`${command}\`.`,
  );
}

/** Loads an optional package, as in `loadPeer<typeof Pg>('pg', 'Reading PostgreSQL')`. */
export function loadPeer<T>(name: string, purpose: string, range?: string): T {
  return createRequire(__filename)(resolvePeer(name, purpose, range));
}
