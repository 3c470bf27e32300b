import { realpathSync, statSync } from 'node:fs';
import Module from 'node:module';
import { basename, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { SparkError } from '@firesteel/api';
import { entryFormat, hookImport, hookRequire } from '../loader';
import { announceJobPage } from '../session';
import { printError } from '../terminal/errors';
import { superviseContexts } from './contexts';
import { JobGuard } from './job-guard';
import { parseRunOptions, RUN_HELP } from './options';

/** As Node's own. */
const UNCAUGHT_ERROR = 1;
const UNSETTLED_AWAIT = 13;

/** `firesteel run`. The program runs in this process, so its exit code is the command's. */
export async function main(args: string[]): Promise<void> {
  const options = parseRunOptions(args);
  if (!options) return void process.stdout.write(RUN_HELP);
  const file = findProgram(options.file);
  const format = entryFormat(file);
  if (format === 'module' && file.endsWith('ts') && !Module.register) {
    const reason = `An ES module in TypeScript needs Node 20.6 or later, and this is ${process.version}.`;
    throw new SparkError('UNSUPPORTED_FEATURE.NODE_VERSION', reason);
  }
  const guard = new JobGuard();
  superviseContexts([['spark.app.name', basename(file)], ...options.settings], (context) => {
    guard.watch(context);
    announceJobPage(context);
  });
  process.argv.splice(1, Infinity, file, ...options.programArguments);
  process.setSourceMapsEnabled(true);
  hookRequire();
  hookImport(file);

  const report = (error: unknown): void => {
    if (guard.isInterrupted) process.exit();
    // The program has a handler of its own.
    if (process.listenerCount('uncaughtException') > 1) return;
    printError(error);
    process.exit(UNCAUGHT_ERROR);
  };
  process.on('uncaughtException', report);
  runProgram(file, format).catch((error: unknown) => {
    // Where an ES module's syntax is at fault, only Node's own report has the place.
    const lacksPlace =
      error instanceof SyntaxError && /^.*\n +at .*node:internal/.test(error.stack!);
    if (lacksPlace && format === 'module') process.off('uncaughtException', report);
    process.nextTick(() => {
      throw error;
    });
  });
}

function findProgram(path: string): string {
  const found = statSync(path, { throwIfNoEntry: false });
  if (found?.isFile()) return realpathSync(resolve(path));
  throw new SparkError('PATH_NOT_FOUND', `${path} ${found ? 'is not a file' : 'does not exist'}.`);
}

async function runProgram(file: string, format: 'module' | 'commonjs'): Promise<void> {
  // Only this call makes `require.main` the program.
  if (format === 'commonjs') return void Reflect.get(Module, '_load')(file, null, true);
  const complain = (): void => {
    console.error(`${basename(file)} ended while it awaited a promise that nothing can settle.`);
    process.exitCode ??= UNSETTLED_AWAIT;
  };
  process.once('beforeExit', complain);
  await import(pathToFileURL(file).href).finally(() => process.off('beforeExit', complain));
}
