import { createRequire } from 'node:module';
import { join } from 'node:path';

const entry = createRequire(import.meta.url).resolve('vega-datasets');

/** The path of a file in the npm package `vega-datasets`. */
export function dataFile(name: string): string {
  return join(entry, '../../data', name);
}

/** A comma that is outside quotes: one with an even number of them after it. */
export const SEPARATOR = /,(?=(?:[^"]*"[^"]*")*[^"]*$)/;
