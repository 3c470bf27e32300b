import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { SparkConf, SparkContext } from 'firesteel';
import { afterAll } from 'vitest';

/** The cluster of `.ci/spark/cluster.sh`. Its executors share this machine's disk and processes. */
export const PORT = 15002;
export const MASTER = `sc://127.0.0.1:${PORT}`;
export const UI = 'http://127.0.0.1:14040';
export const PATIENTLY = { timeout: 90_000, interval: 250 };

export async function withContext<T>(
  settings: Record<string, string | number>,
  use: (sc: SparkContext) => Promise<T>,
) {
  const conf = new SparkConf().setMaster(MASTER).setAll(Object.entries(settings));
  const sc = new SparkContext(conf);
  try {
    return await use(sc);
  } finally {
    await sc.stop();
  }
}

/** Makes folders in which tasks can leave traces. They are removed after the file's tests. */
export function traceFolders() {
  const root = mkdtempSync(join(tmpdir(), 'firesteel-cluster-test-'));
  afterAll(() => rmSync(root, { recursive: true, force: true }));
  return () => mkdtempSync(join(root, 'traces-'));
}

export function traces(folder: string) {
  return readdirSync(folder).sort();
}

/** Asks the REST interface of Spark's UI about the server's application. */
export async function askSpark(path: string) {
  const get = async (url: string) => (await fetch(`${UI}/api/v1/applications${url}`)).json();
  const [{ id }] = await get('');
  return get(`/${id}/${path}`);
}

/** A field of `ps`, or nothing if there is no such process. */
export function processField(pid: number, field: string) {
  try {
    return execFileSync('ps', ['-ww', '-o', `${field}=`, '-p', String(pid)], {
      encoding: 'utf8',
    }).trim();
  } catch {
    return '';
  }
}

export function isRunning(pid: number) {
  return /^[^Z]/.test(processField(pid, 'stat'));
}
