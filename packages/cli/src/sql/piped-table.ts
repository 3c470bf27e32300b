/** The table `stdin`. Its bytes go to a file, which tasks can share and read more than once. */
import { createWriteStream, mkdtempSync, rmSync } from 'node:fs';
import { mkdir, open, rename } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { SparkError, type SparkSession } from '@firesteel/api';
import { decodeWholeText } from '@firesteel/filesystem';
import { aliasInMessages } from '../terminal/messages';
import type { ScriptRun } from './statement';

const HEAD_BYTES = 4096;
const HEAD_LINES = 20;

/** The first bytes of a kind of file, in hexadecimal, and how the name of such a file ends. */
const BINARY_FORMATS: [RegExp, string][] = [
  [/^50415231[01]/, '.parquet'],
  [/^(4152524f57310000|ffffffff)/, '.arrow'],
];
const COMPRESSIONS: [RegExp, string][] = [
  [/^1f8b/, '.gz'],
  [/^28b52ffd/, '.zst'],
  [/^425a683[1-9](314159265359|177245385090)/, '.bz2'],
];

/** An object, or an array of them. A CSV header may start with a bracket too, as in `[id],[name]`. */
const JSON_START = /^\s*(\[\s*)?(\{\s*("|\}|$)|\]\s*$)|^\s*\[\s*$/;
/** JSON below a comment or a title is for its own reader to refuse. As CSV it would be nonsense. */
const LATER_JSON = /^(.*\r?\n){0,5}\s*(\[\s*)?\{\s*(["'])[^"'\n]+\3\s*:/;

/** Reads standard input to its end, and makes it a temporary view. */
export async function createPipedTable({ spark, options, signal }: ScriptRun): Promise<void> {
  if (options.file === '-') {
    throw noData('standard input holds the script. Give the SQL as an argument, or with -f FILE');
  }
  if (process.stdin.isTTY) {
    throw noData('nothing is piped in, as in: cat data.csv | firesteel sql "SELECT * FROM stdin"');
  }
  const file = join(await privateFolder(spark), 'stdin');
  await pipeline(process.stdin, createWriteStream(file), { signal }).catch((cause: Error) => {
    const reason = `Cannot copy standard input to ${file}: ${cause.message}`;
    throw new SparkError('FAILED_READ_FILE', reason, { cause });
  });
  const named = await nameByContent(spark, file);
  aliasInMessages(named, 'stdin');
  const literal = named.replace(/['\\]/g, '\\$&');
  try {
    await spark.sql(`CREATE TEMPORARY VIEW stdin AS SELECT * FROM '${literal}'`);
  } catch (error) {
    // Its position is in this statement, which the user has never seen.
    throw error instanceof SparkError ? new SparkError(error.condition, error.reason) : error;
  }
}

function noData(why: string): SparkError {
  return new SparkError('TABLE_OR_VIEW_NOT_FOUND', `\`stdin\` is the piped data, but ${why}.`);
}

/** It lasts until the process ends. */
async function privateFolder(spark: SparkSession): Promise<string> {
  const parent = resolve(spark.sparkContext.getConf().get('spark.local.dir', tmpdir()));
  await mkdir(parent, { recursive: true });
  const folder = mkdtempSync(join(parent, 'firesteel-piped-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Gives a file the ending by which `FROM 'file'` knows its format, and returns its new path. */
async function nameByContent(spark: SparkSession, file: string): Promise<string> {
  const moveTo = async (from: string, to: string): Promise<string> => {
    await rename(from, to);
    return to;
  };
  const head = await readHead(file);
  if (head.length === 0) throw noData('standard input is empty');
  const binary = endingOf(head, BINARY_FORMATS);
  if (binary) return moveTo(file, file + binary);
  const compression = endingOf(head, COMPRESSIONS);
  if (!compression) return moveTo(file, file + textEnding(decodeWholeText(head, file, () => {})));
  const compressed = await moveTo(file, file + compression);
  const lines = await spark.sparkContext.textFile(compressed).take(HEAD_LINES);
  return moveTo(compressed, file + textEnding(lines.join('\n')) + compression);
}

async function readHead(file: string): Promise<Buffer> {
  const handle = await open(file);
  const reading = handle.read(Buffer.alloc(HEAD_BYTES)).finally(() => handle.close());
  const { buffer, bytesRead } = await reading;
  return buffer.subarray(0, bytesRead);
}

function endingOf(head: Buffer, signatures: [RegExp, string][]): string | undefined {
  const hex = head.toString('hex');
  return signatures.find(([signature]) => signature.test(hex))?.[1];
}

function textEnding(start: string): string {
  return JSON_START.test(start) || LATER_JSON.test(start) ? '.json' : '.csv';
}
