import type { ChildProcess } from 'node:child_process';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { readdirSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Worker } from 'node:worker_threads';
import type { SparkEvent } from 'firesteel';

/** The chances that the start of a task is followed by a fault. */
const KILL_CHANCE = 0.025;
const FILE_FAULT_CHANCE = 0.2;
/** Each is one fewer than the attempts that a task gets, so every run has a right to succeed. */
const MOST_KILLS = 3;
const MOST_FILE_FAULTS = 9;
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
  /** How to kill each worker, by the name that events give it. */
  private readonly killers = new Map<string, () => unknown>();
  private readonly timers: NodeJS.Timeout[] = [];

  constructor(private readonly scratch: string) {
    process.on('worker', this.noteThread);
    subscribe('child_process', this.noteProcess);
  }

  /** Starts a run. The result is to be given its events, and `note` is told of each fault. */
  begin(seed: number, note: (fault: string) => void): (event: SparkEvent) => void {
    const random = seededRandom(seed);
    let [kills, fileFaults] = [0, 0];
    return (event) => {
      if (event.type !== 'taskStart') return;
      const [chance, delay, kind, place] = Array.from({ length: 4 }, random);
      const soon = (harm: () => string | undefined): void => {
        const act = (): void => {
          const fault = harm();
          if (fault) note(fault);
        };
        this.timers.push(setTimeout(act, delay * LONGEST_DELAY_MILLISECONDS));
      };
      if (chance < KILL_CHANCE && kills++ < MOST_KILLS) soon(() => this.kill(event.worker!));
      if (chance > 1 - FILE_FAULT_CHANCE && fileFaults++ < MOST_FILE_FAULTS)
        soon(() => this.harmFiles(kind, place));
    };
  }

  /** Calls off the faults that are still to come. */
  pause(): void {
    this.timers.splice(0).forEach(clearTimeout);
  }

  close(): void {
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

  private kill(worker: string): string | undefined {
    const kill = this.killers.get(worker);
    if (!kill) return undefined;
    this.killers.delete(worker);
    kill();
    return 'workers killed';
  }

  private harmFiles(kind: number, place: number): string | undefined {
    try {
      const files = this.recentFiles();
      const path = files.at(Math.floor(place * files.length));
      return path && this.harm(path, kind);
    } catch (error) {
      // The engine removes and makes files all the while.
      if (!['ENOENT', 'ENOTEMPTY'].includes((error as NodeJS.ErrnoException).code!)) throw error;
      return undefined;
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
