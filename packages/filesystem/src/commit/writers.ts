/** A write's id tells which process makes it, so that others can tell when it has been left. */
import { createHash, randomBytes } from 'node:crypto';
import { readlinkSync } from 'node:fs';
import { hostname } from 'node:os';

let machine: string | undefined;

/** Containers may share a host's name and not its processes. */
function processNamespace(): string {
  try {
    return readlinkSync('/proc/self/ns/pid');
  } catch {
    return '';
  }
}

function thisMachine(): string {
  machine ??= createHash('sha256').update(hostname()).update(processNamespace()).digest('hex');
  return machine.slice(0, 12);
}

/** As a pattern, for the names of files that hold an id. */
export const WRITE_ID = '[0-9a-f]{16}-[0-9a-f]{12}-\\d+';

export function newWriteId(): string {
  return `${randomBytes(8).toString('hex')}-${thisMachine()}-${process.pid}`;
}

/** True only if it is certain, which it can be only for a process on this machine. */
export function hasWriterDied(id: string): boolean {
  const [, itsMachine, pid] = id.split('-');
  if (itsMachine !== thisMachine()) return false;
  try {
    // Signal 0 only asks whether there is such a process.
    process.kill(Number(pid), 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}

const WEEK_MS = 7 * 24 * 3600 * 1000;

/** `modified` is when the write last touched its files. */
export function isAbandoned(id: string, modified: number): boolean {
  return hasWriterDied(id) || (modified > 0 && Date.now() - modified > WEEK_MS);
}
