import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { tokenizer, tokTypes } from 'acorn';
import { expect, onTestFinished, test } from 'vitest';
import { ROOT } from '../../api/test/support/installed';
import { loadWithCodeCache } from '../src/executor/code-cache';

test('a module can import, with its cache and without', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'firesteel-code-cache-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, 'engine.cjs');
  writeFileSync(file, 'module.exports = async () => (await import("node:path")).join("a", "b");');
  for (let load = 0; load < 2; load++) {
    const { exports, saveCache } = loadWithCodeCache(file, (name) => import(name));
    expect(await exports()).toBe(join('a', 'b'));
    saveCache();
  }
});

test('the engine imports only fixed names, which is all that works from a cache', () => {
  const source = readFileSync(join(ROOT, 'dist/engine.cjs'), 'utf8');
  const calls: string[] = [];
  for (const { type, start } of tokenizer(source, { ecmaVersion: 'latest' })) {
    const text = type === tokTypes._import ? source.slice(start - 1, start + 40) : '';
    if (/^.import\(/.test(text)) calls.push(text);
  }
  expect(calls.filter((call) => !call.startsWith(' import("'))).toEqual([]);
});
