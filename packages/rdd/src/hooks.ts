import { internalError } from '@firesteel/base';
import type { RDD } from './api/rdd';
import type { BackendFactory } from './backend/backend';

/** What this package needs from those above it. The entry point hands them down. */
export interface Hooks {
  createBackend: BackendFactory;
  /** `rdd.toDF(...args)`. */
  toDF(rdd: RDD<unknown>, ...args: never[]): unknown;
}

const hooks: Partial<Hooks> = {};

export function provideHooks(provided: Partial<Hooks>): void {
  Object.assign(hooks, provided);
}

export function hook<Name extends keyof Hooks>(name: Name): Hooks[Name] {
  const provided = hooks[name];
  if (!provided) throw internalError(`The entry point did not provide \`${name}\`.`);
  return provided as Hooks[Name];
}
