import { defineSetting, parseByteSize, parseLogLevel, parsePositiveInteger } from '@firesteel/base';

export const MASTER = defineSetting({
  key: 'spark.master',
  description:
    'Where tasks run: `local`, `local[N]`, `local[*]`, `local-cluster[N]` or `sc://host:port`.',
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

const SMALLEST_MEMORY_LIMIT = 2 ** 20;

export const MEMORY_LIMIT = defineSetting({
  key: 'spark.memory.limit',
  description: "The memory for all workers' data. Unset: half of the machine's or container's.",
  parse(text) {
    const bytes = parseByteSize(text);
    if (bytes < SMALLEST_MEMORY_LIMIT) throw new Error('expected 1m or more, such as 512m or 2g.');
    return bytes;
  },
});

export const MAX_RESULT_SIZE = defineSetting({
  key: 'spark.driver.maxResultSize',
  description:
    "The most encoded bytes that one action collects, or 0 for any. Unset: by the heap's size.",
  parse(text) {
    const bytes = parseByteSize(text);
    if (bytes < 0) throw new Error('expected a size such as 512m, or 0 for no limit.');
    return bytes === 0 ? Infinity : bytes;
  },
});

export const LOG_LEVEL = defineSetting({
  key: 'spark.log.level',
  description: 'The level that logging starts at.',
  fallback: 'WARN',
  parse: parseLogLevel,
});
