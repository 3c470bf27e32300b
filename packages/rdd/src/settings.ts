import { defineSetting, parseLogLevel, parsePositiveInteger } from '@firesteel/base';

export const MASTER = defineSetting({
  key: 'spark.master',
  description: 'Where tasks run: `local`, `local[N]`, `local[*]` or `local[N, attempts]`.',
  fallback: 'local[*]',
  parse: String,
});

export const APP_NAME = defineSetting({
  key: 'spark.app.name',
  description: "The program's name.",
  fallback: 'firesteel',
  parse: String,
});

export const DEFAULT_PARALLELISM = defineSetting({
  key: 'spark.default.parallelism',
  description: 'The number of partitions of `parallelize` and of shuffles, where none is given.',
  parse: parsePositiveInteger,
});

export const MAX_FAILURES = defineSetting({
  key: 'spark.task.maxFailures',
  description: 'How many times a task is tried. Unset: once if it throws, 4 times if workers die.',
  parse: parsePositiveInteger,
});

export const LOCAL_DIRECTORY = defineSetting({
  key: 'spark.local.dir',
  description: "Where scratch files go. Unset: the system's temporary folder.",
  parse: String,
});

export const LOG_LEVEL = defineSetting({
  key: 'spark.log.level',
  description: 'The level that logging starts at.',
  fallback: 'WARN',
  parse: parseLogLevel,
});
