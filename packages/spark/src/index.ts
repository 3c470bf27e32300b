/* eslint-disable @typescript-eslint/no-require-imports -- in the bundle, `require` runs a module on first use */
import type { BackendFactory } from '@firesteel/rdd';
import './settings';

/** Serves masters of the form `sc://host:port`. `engineFolder` holds the built engine. */
export function sparkBackends(engineFolder: string): BackendFactory {
  return (master, settings) => {
    if (!/^sc:/i.test(master)) return undefined;
    const { SparkBackend } = require('./backend') as typeof import('./backend');
    return new SparkBackend(master, settings, engineFolder);
  };
}

/** Runs the one task that Spark started this process for. */
export const serveSparkTask: typeof import('./executor/serve').serveTask = (places) =>
  (require('./executor/serve') as typeof import('./executor/serve')).serveTask(places);
