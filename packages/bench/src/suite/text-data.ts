import { closeSync, existsSync, mkdirSync, openSync, renameSync, writeSync } from 'node:fs';
import { join } from 'node:path';

const VOCABULARY_SIZE = 50_000;
const STATION_COUNT = 10_000;
const PAGE_COUNT = 100_000;

/** A small generator with a fixed seed (xorshift), so that every run reads the same files. */
function seededRandom(): () => number {
  let state = 0x2545f491;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}

function randomWord(random: () => number, length: number): string {
  return String.fromCharCode(...Array.from({ length }, () => 97 + Math.floor(random() * 26)));
}

/** Lines of words that follow Zipf's law. As in a real language, the common ones are short. */
function proseLines(): () => string {
  const random = seededRandom();
  const vocabulary = Array.from({ length: VOCABULARY_SIZE }, (_, rank) =>
    randomWord(random, 2 + Math.floor(Math.log10(rank + 1) + random() * 3)),
  );
  const word = (): string => vocabulary[Math.floor(VOCABULARY_SIZE ** random()) - 1];
  return () => Array.from({ length: 6 + Math.floor(random() * 12) }, word).join(' ');
}

/** Lines of `station,day,temperature`. */
function readingLines(): () => string {
  const random = seededRandom();
  const stations = Array.from({ length: STATION_COUNT }, () => randomWord(random, 8));
  return () => {
    const station = stations[Math.floor(random() * STATION_COUNT)];
    return `${station},${1 + Math.floor(random() * 365)},${(random() * 60 - 20).toFixed(2)}`;
  };
}

/** Lines of `page,linked page`. Some pages get far more links than others. */
function linkLines(): () => string {
  const random = seededRandom();
  return () => `${Math.floor(random() * PAGE_COUNT)},${Math.floor(random() ** 3 * PAGE_COUNT)}`;
}

const LINES = { prose: proseLines, readings: readingLines, links: linkLines };

function writeLines(path: string, size: number, line: () => string): void {
  const file = openSync(`${path}.partial`, 'w');
  for (let written = 0; written < size;) {
    written += writeSync(file, `${Array.from({ length: 5000 }, line).join('\n')}\n`);
  }
  closeSync(file);
  renameSync(`${path}.partial`, path);
}

/** Makes a file of the given kind and size, unless an earlier run has, and returns its path. */
export function dataFile(folder: string, kind: keyof typeof LINES, megabytes: number): string {
  const path = join(folder, `${kind}-${megabytes}mb.txt`);
  if (existsSync(path)) return path;
  mkdirSync(folder, { recursive: true });
  writeLines(path, megabytes * 1e6, LINES[kind]());
  return path;
}
