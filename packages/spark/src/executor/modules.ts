import Module from 'node:module';
import { SparkError } from '@firesteel/base';
import { driverPath, localPath, mirrorModules, type ModuleRequest } from '@firesteel/closure';
import { EXECUTOR_PACKAGES } from '../settings';

type Resolve = (specifier: string, parent?: Module, ...rest: unknown[]) => string;

/** The list fills with each module that the task looks for in vain. */
export function watchModules(mirror: string): ModuleRequest[] {
  const missing: ModuleRequest[] = [];
  mirrorModules(mirror, (request) => missing.push(request));

  // Node 20 has no public hook for `require`.
  const loader = Module as unknown as { _resolveFilename: Resolve };
  const resolve = loader._resolveFilename;
  loader._resolveFilename = function findOrNote(specifier, parent, ...rest): string {
    try {
      return resolve.call(this, specifier, parent, ...rest);
    } catch (error) {
      // An absolute path that this machine lacks is one of the driver's.
      const mirrored = localPath(specifier);
      if (mirrored !== specifier) return findOrNote.call(this, mirrored, parent, ...rest);
      const from = parent?.filename;
      if (from) missing.push({ specifier: driverPath(specifier), from: driverPath(from) });
      throw error;
    }
  };
  return missing;
}

/** An add-on is sent as it is, which serves only if executors are of the driver's kind. */
export function explainAddOnFailures(): void {
  const { dlopen } = process;
  process.dlopen = (...args) => {
    try {
      dlopen(...args);
    } catch (cause) {
      const system = `Node ${process.version} on ${process.platform} ${process.arch}`;
      throw new SparkError(
        'PACKAGE_NOT_PORTABLE',
        `The native add-on ${driverPath(args[1])} does not load on an executor, which has ${system}. Install its package on the executors, and set \`${EXECUTOR_PACKAGES.key}\` to the node_modules folder there.`,
        { cause },
      );
    }
  };
}
