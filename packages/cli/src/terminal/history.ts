import { appendFileSync, chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { isSecretName, maskSecrets } from '@firesteel/base';
import { printNote } from './colors';

const MOST_ENTRIES = 1000;
const PRIVATE = 0o600;

/** A name that is given a value: `name = …`, `name: …`, `'name', '…'` or `name '…'`. */
const NAME_WITH_VALUE = /[\w.-]+(?=['"`]?\s*(?:[:=](?![=>])|,\s*['"`])|['"`]?\s+['"`])/g;

/** It errs on the side of caution: all that is lost is a line of the history's file. */
export function mayHoldSecret(input: string): boolean {
  return maskSecrets(input) !== input || (input.match(NAME_WITH_VALUE) ?? []).some(isSecretName);
}

/** What a shell's user has typed. A file that only that user can read keeps it between runs. */
export class History {
  /** The newest first. */
  readonly entries: string[] = [];
  private file: string | undefined;

  constructor(fileName: string) {
    this.withFile(() => this.load((this.file = join(homedir(), fileName))));
  }

  /** Adds the lines of one input. If any of it may be secret, none of them is stored. */
  add(lines: readonly string[]): void {
    const added = lines.filter((line) => line.trim() !== '');
    if (added.length === 1 && added[0] === this.entries[0]) return;
    this.entries.unshift(...added.toReversed());
    const { file } = this;
    if (file === undefined || mayHoldSecret(lines.join('\n'))) return;
    this.withFile(() => appendFileSync(file, textOf(added), { mode: PRIVATE }));
  }

  private load(file: string): void {
    appendFileSync(file, '', { mode: PRIVATE });
    const lines = readFileSync(file, 'utf8').split('\n').filter(Boolean);
    const kept = lines.slice(-MOST_ENTRIES);
    if (lines.length > 0) chmodSync(file, PRIVATE);
    if (lines.length > 2 * MOST_ENTRIES) writeFileSync(file, textOf(kept));
    this.entries.push(...kept.reverse());
  }

  private withFile(use: () => void): void {
    try {
      use();
    } catch (error) {
      this.file = undefined;
      printNote(`The history will not be saved: ${(error as Error).message}`);
    }
  }
}

function textOf(lines: readonly string[]): string {
  return lines.map((line) => `${line}\n`).join('');
}
