import { readdirSync, readFileSync } from 'node:fs';

const folder = new URL('scripts/', import.meta.url);

export function scriptFiles() {
  return readdirSync(folder).filter((file) => file !== 'tables.sql');
}

export function casesIn(file: string) {
  const cases: { sql: string; expected: string[] }[] = [];
  for (const line of readFileSync(new URL(file, folder), 'utf8').split(/\r?\n/)) {
    if (line.startsWith('-->')) cases.at(-1)!.expected.push(line.slice(3).trim());
    else if (line && !line.startsWith('--')) cases.push({ sql: line, expected: [] });
  }
  return cases;
}
