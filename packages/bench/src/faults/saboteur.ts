import type { ChildProcess } from 'node:child_process';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { readdirSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Worker } from 'node:worker_threads';
import type { SparkEvent } from 'firesteel';

/** The chances that the start of a task is followed by a fault. */
const KILL_CHANCE = 0.015;
const FILE_FAULT_CHANCE = 0.1;
/** One fewer than the attempts that a task gets, so that every run has a right to succeed. */
const MOST_KILLS = 3;
const LONGEST_DELAY_MILLISECONDS = 8;
/** Faults go to recent files, which the running job is likely to need. */
const RECENT_FILES = 8;

/** Lehmer's generator, with its first few values thrown away, which are alike for small seeds. */
function seededRandom(seed: number): () => number {
  const modulus = 2 ** 31 - 1;
  let state = (seed % (modulus - 1)) + 1;
  const next = (): number => (state = (state * 48_271) % modulus) / modulus;
  for (let skipped = 0; skipped < 4; skipped++) next();
  return next;
}

/**
 * Does harm from outside the engine, a random moment after random tasks start. It touches only
 * the workers that this process starts while it is open, and the folder that it is given.
 */
export class Saboteur {
  private readonly random: () => number;
  /** How to kill each worker, by the name that events give it. */
  private readonly killers = new Map<string, () => unknown>();
  private readonly timers: NodeJS.Timeout[] = [];
  private kills = 0;

  constructor(
    seed: number,
    private readonly scratch: string,
    private readonly note: (fault: string) => void,
  ) {
    this.random = seededRandom(seed);
    process.on('worker', this.noteThread);
    subscribe('child_process', this.noteProcess);
  }

  observe(event: SparkEvent): void {
    if (event.type !== 'taskStart') return;
    const [chance, delay, kind, place] = Array.from({ length: 4 }, this.random);
    const soon = (harm: () => void): unknown =>
      this.timers.push(setTimeout(harm, delay * LONGEST_DELAY_MILLISECONDS));
    if (chance < KILL_CHANCE) soon(() => this.kill(event.worker!));
    else if (chance < KILL_CHANCE + FILE_FAULT_CHANCE) soon(() => this.harmFiles(kind, place));
  }

  close(): void {
    this.timers.forEach(clearTimeout);
    process.off('worker', this.noteThread);
    unsubscribe('child_process', this.noteProcess);
  }

  private readonly noteThread = (thread: Worker): void => {
    this.killers.set(`thread ${thread.threadId}`, () => thread.terminate());
  };

  private readonly noteProcess = (message: unknown): void => {
    const child = (message as { process: ChildProcess }).process;
    child.once('spawn', () =>
      this.killers.set(`process ${child.pid}`, () => child.kill('SIGKILL')),
    );
  };

  private kill(worker: string): void {
    const kill = this.killers.get(worker);
    if (!kill || this.kills >= MOST_KILLS) return;
    this.killers.delete(worker);
    this.kills++;
    kill();
    this.note('workers killed');
  }

  private harmFiles(kind: number, place: number): void {
    try {
      const files = this.recentFiles();
      if (files.length > 0) this.note(this.harm(files[Math.floor(place * files.length)], kind));
    } catch (error) {
      // The engine removes and makes files all the while.
      if (!['ENOENT', 'ENOTEMPTY'].includes((error as NodeJS.ErrnoException).code!)) throw error;
    }
  }

  private harm(path: string, kind: number): string {
    if (kind < 0.1) {
      rmSync(this.scratch, { recursive: true });
      return 'folders deleted';
    }
    if (kind < 0.4) {
      rmSync(path);
      return 'files deleted';
    }
    const bytes = readFileSync(path);
    const offset = Math.floor(((kind * 1000) % 1) * bytes.length);
    if (kind < 0.6) {
      truncateSync(path, offset);
      return 'files cut short';
    }
    bytes[offset] ^= 1;
    writeFileSync(path, bytes.subarray(0, offset + 1), { flag: 'r+' });
    return 'bits flipped';
  }

  private recentFiles(): string[] {
    return readdirSync(this.scratch, { recursive: true, encoding: 'utf8' })
      .map((name) => join(this.scratch, name))
      .map((path) => ({ path, status: statSync(path) }))
      .filter(({ status }) => status.isFile() && status.size > 0)
      .sort((a, b) => b.status.mtimeMs - a.status.mtimeMs)
      .slice(0, RECENT_FILES)
      .map(({ path }) => path);
  }
}
