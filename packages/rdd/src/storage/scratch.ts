import { randomBytes } from 'node:crypto';
import { lstatSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { lstat, readdir, rm } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { SparkError } from '@firesteel/base';
import { hasEnded, processTag } from './process-tag';

const PREFIX = 'firesteel-';
const ROOT_NAME = /^firesteel-(.+)-[0-9a-f]{16}$/;

const roots = new Set<string>();

export function removeQuietly(path: string): void {
  try {
    rmSync(path, { recursive: true, force: true });
  } catch {
    // A leftover scratch file is no reason to fail a job, or an exit.
  }
}

function removeAll(): void {
  roots.forEach(removeQuietly);
}

export function scratchUnavailable(folder: string, cause: unknown): SparkError {
  const reason = `Cannot write scratch files in ${folder}: ${(cause as Error).message}. Set \`spark.local.dir\` to a writable folder with enough free space.`;
  return new SparkError('LOCAL_DIRECTORY_UNAVAILABLE', reason, { cause });
}

function isOurs({ uid }: { uid: number }): boolean {
  return uid === (process.getuid?.() ?? uid);
}

/** Makes a folder that only this user can enter, unless it is there. Its parents get the usual mode. */
export function makePrivateFolder(path: string): void {
  const found = lstatSync(path, { throwIfNoEntry: false });
  if (found?.isDirectory() && isOurs(found)) return;
  if (found) throw new Error('something else has taken the name');
  mkdirSync(dirname(path), { recursive: true });
  mkdirSync(path, { recursive: true, mode: 0o700 });
}

async function removeIfOurs(folder: string): Promise<void> {
  const found = await lstat(folder);
  if (found.isDirectory() && isOurs(found)) await rm(folder, { recursive: true, force: true });
}

/** Removes what this user's programs left in `parent` when they crashed. */
async function removeOrphans(parent: string): Promise<void> {
  const orphans = (await readdir(parent)).filter((name) => {
    const tag = ROOT_NAME.exec(name)?.[1];
    return tag !== undefined && hasEnded(tag);
  });
  // Another program that starts now may get there first.
  await Promise.allSettled(orphans.map((name) => removeIfOurs(join(parent, name))));
}

/**
 * A folder that only this user can read. Whoever first writes there makes it, so a job that fits in
 * memory needs no disk. Its name says which process owns it, for the sake of a later start.
 */
export class Scratch {
  readonly root: string;
  /** Settles once the leftovers of crashed programs are gone. */
  readonly swept: Promise<void>;

  constructor(parent: string) {
    this.root = resolve(parent, `${PREFIX}${processTag()}-${randomBytes(8).toString('hex')}`);
    this.swept = removeOrphans(parent).catch(() => {});
    if (roots.size === 0) process.on('exit', removeAll);
    roots.add(this.root);
  }

  /** The path of a folder inside, which exists after this call. */
  folder(name: string): string {
    const path = join(this.root, name);
    try {
      makePrivateFolder(this.root);
      makePrivateFolder(path);
    } catch (cause) {
      throw scratchUnavailable(dirname(this.root), cause);
    }
    return path;
  }

  removeStartingWith(prefix: string): void {
    try {
      const paths = readdirSync(this.root).map((name) => join(this.root, name));
      paths.filter((path) => path.startsWith(prefix)).forEach(removeQuietly);
    } catch {
      // Nothing has been written yet.
    }
  }

  remove(): void {
    removeQuietly(this.root);
    roots.delete(this.root);
    if (roots.size === 0) process.off('exit', removeAll);
  }
}
