import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/installed';

/** A fenced block of a page. */
export interface Block {
  /** The words after the opening fence, such as `ts server`. */
  readonly info: string;
  readonly code: string;
  /** The line of the opening fence. */
  readonly line: number;
}

const FENCED = /^```(.*)\n([^]*?)^```$/gm;

/** The README and the manual's pages, as paths from the repository's root. */
export const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

function textOf(page: string): string {
  return readFileSync(join(ROOT, page), 'utf8');
}

export function blocksOf(page: string): Block[] {
  const text = textOf(page);
  return [...text.matchAll(FENCED)].map(({ 1: info, 2: code, index }) => {
    return { info, code, line: text.slice(0, index).split('\n').length };
  });
}

/** A page without its fenced blocks. */
export function proseOf(page: string): string {
  return textOf(page).replace(FENCED, '');
}
