import { closeSync, existsSync, mkdirSync, openSync, renameSync, writeSync } from 'node:fs';
import { join } from 'node:path';

/**
 * A CSV file of `id,key,text` whose answers follow from its number of rows. Ids count from 0. Each key
 * is in four rows, far apart. The second half of the file repeats the first half's keys and texts,
 * which are otherwise all different.
 */

const LINE_BYTES = 100;
const DIGITS = 9;
const TEXT_START = 2 * (DIGITS + 1);
const LINES_PER_WRITE = 10_000;
/** A prime, so that multiplying by it shuffles the keys. */
const KEY_STRIDE = 1_000_003;

function writeNumber(lines: Buffer, start: number, value: number): void {
  for (let place = DIGITS - 1, rest = value; place >= 0; place--, rest = Math.floor(rest / 10)) {
    lines[start + place] = 48 + (rest % 10);
  }
  lines[start + DIGITS] = 44;
}

/** Letters from a xorshift generator, which has a different state for each seed. */
function writeText(lines: Buffer, start: number, end: number, seed: number): void {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  for (let place = start; place < end; place++) {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    lines[place] = 97 + ((state >>> 8) % 26);
  }
  lines[end] = 10;
}

/** Makes the file, unless an earlier run has. */
export function writeTable(folder: string, megabytes: number): { path: string; rows: number } {
  const rows = Math.ceil((megabytes * 1e6) / LINE_BYTES / LINES_PER_WRITE) * LINES_PER_WRITE;
  const path = join(folder, `table-${rows}.csv`);
  if (existsSync(path)) return { path, rows };
  mkdirSync(folder, { recursive: true });
  const file = openSync(`${path}.partial`, 'w');
  const lines = Buffer.alloc(LINE_BYTES * LINES_PER_WRITE);
  for (let id = 0; id < rows;) {
    for (let start = 0; start < lines.length; start += LINE_BYTES, id++) {
      writeNumber(lines, start, id);
      writeNumber(lines, start + DIGITS + 1, (id * KEY_STRIDE) % (rows / 4));
      writeText(lines, start + TEXT_START, start + LINE_BYTES - 1, id % (rows / 2));
    }
    writeSync(file, lines);
  }
  closeSync(file);
  renameSync(`${path}.partial`, path);
  return { path, rows };
}
