import { readFileSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import { hashText } from '../keys/identity';

/** Names a process in such a way that a later one can tell whether it still runs. */

const START_TIME_FIELD = 19;
/** The state of a process that has ended, but whose parent has not asked after it. */
const ZOMBIE = 'Z';

/** Linux's `/proc` is missing on other systems, and may be hidden. */
function fromProc(read: () => string): string {
  try {
    return read();
  } catch {
    return '';
  }
}

/** Machines and containers may share a folder, and a process id means nothing outside its own. */
function placeTag(): string {
  const namespace = fromProc(() => readlinkSync('/proc/self/ns/pid'));
  return (hashText(`${hostname()} ${namespace}`) >>> 0).toString(36);
}

/** The start time tells a process from a later one with its id. Both are empty if they are not known. */
function statusOf(pid: number): { state: string; started: string } {
  const line = fromProc(() => readFileSync(`/proc/${pid}/stat`, 'latin1'));
  const fields = line.slice(line.lastIndexOf(')') + 2).split(' ');
  return { state: fields[0], started: fields[START_TIME_FIELD] ?? '' };
}

export function processTag(): string {
  return `v1.${placeTag()}.${process.pid}.${statusOf(process.pid).started}`;
}

/** False if there is any doubt. */
export function hasEnded(tag: string): boolean {
  const [, place, pid, started] = /^v1\.(\w+)\.([1-9]\d*)\.(\d*)$/.exec(tag) ?? [];
  if (place !== placeTag()) return false;
  try {
    // Signal 0 is not sent: it only asks whether the process exists.
    process.kill(Number(pid), 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ESRCH') return true;
  }
  const now = statusOf(Number(pid));
  return now.state === ZOMBIE || (started !== '' && now.started !== '' && now.started !== started);
}
