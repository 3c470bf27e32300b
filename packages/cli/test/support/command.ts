import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { afterAll } from 'vitest';

export const CLI = resolve('dist/cli.cjs');

/** Where the command runs. It has no `node_modules`. */
export const folder = realpathSync(mkdtempSync(join(tmpdir(), 'firesteel cli-')));
afterAll(() => rmSync(folder, { recursive: true }));

export function write(files: Record<string, string>): void {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}

/** Its standard input stays open. */
export function start(...args: string[]): ChildProcessWithoutNullStreams {
  return spawn(process.execPath, [CLI, ...args], { cwd: folder });
}

export async function finish(child: ChildProcessWithoutNullStreams) {
  const [stdout, stderr, [code]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ]);
  return { stdout, stderr, code };
}

export function pipe(input: string | Buffer, ...args: string[]) {
  const child = start(...args);
  child.stdin.end(input);
  return finish(child);
}
