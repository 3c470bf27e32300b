import { internalError, type Settings } from '@firesteel/base';
import type { RDD } from './api/rdd';
import type { BackendFactory } from './backend/backend';
import type { StageRDD } from './progress/events';
import type { PageServer } from './progress/page-feed';

/** What this package needs from those above it. The entry point hands them down. */
export interface Hooks {
  createBackend: BackendFactory;
  /** Returns once the page is listening. `warn` is told if it fails later. */
  openJobPage(port: number, settings: Settings, warn: (message: string) => void): PageServer;
  /** The text of an SVG file. */
  drawLineage(stages: StageRDD[][]): string;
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
