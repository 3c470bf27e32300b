/* eslint-disable @typescript-eslint/no-require-imports -- in the bundle, `require` runs a module on first use */
import { MAX_FAILURES, type BackendFactory } from '@firesteel/rdd';
import './settings';

/** Serves masters of the form `sc://host:port`. `engineFolder` holds the built engine. */
export function sparkBackends(engineFolder: string): BackendFactory {
  return (master, settings, logger) => {
    if (!/^sc:/i.test(master)) return undefined;
    if (settings.get(MAX_FAILURES) !== undefined) {
      logger.warn(`On a Spark cluster, the server's ${MAX_FAILURES.key} applies, and not yours.`);
    }
    const { SparkBackend } = require('./backend') as typeof import('./backend');
    return new SparkBackend(master, settings, engineFolder);
  };
}

/** Runs the one task that Spark started this process for. */
export const serveSparkTask: typeof import('./executor/serve').serveTask = (places) =>
  (require('./executor/serve') as typeof import('./executor/serve')).serveTask(places);
