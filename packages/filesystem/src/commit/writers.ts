/** A write's id tells which process makes it, so that others can tell when it has been left. */
import { createHash, randomBytes } from 'node:crypto';
import { readFileSync, readlinkSync } from 'node:fs';
import { hostname, networkInterfaces } from 'node:os';

let machine: string | undefined;

/** Machines may share a name, and containers a machine, without sharing their processes. */
function processSpace(): string {
  try {
    return readFileSync('/proc/sys/kernel/random/boot_id') + readlinkSync('/proc/self/ns/pid');
  } catch {
    return JSON.stringify(Object.values(networkInterfaces()).flatMap((each) => each?.[0].mac));
  }
}

function thisMachine(): string {
  machine ??= createHash('sha256').update(hostname()).update(processSpace()).digest('hex');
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
