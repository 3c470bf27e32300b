import { availableParallelism } from 'node:os';
import type { Settings } from '@firesteel/base';
import { affordableWorkers } from '../../memory/budget';

/** What the URL of a local master asks for. */
export interface LocalMaster {
  readonly kind: 'threads' | 'processes';
  readonly workers: number;
  readonly maxFailures?: number;
  /** The heap of each worker. */
  readonly oldMegabytes?: number;
}

const LOCAL_MASTER = /^(local|local-cluster)\[\s*(\*|[1-9]\d*)((?:\s*,\s*[1-9]\d*)*)\s*\]$/;

/** Reads `local`, `local[N]`, `local[N, attempts]`, `local-cluster[N]` and `local-cluster[N, cores, MB]`. */
export function parseLocalMaster(master: string, settings: Settings): LocalMaster | undefined {
  const match = LOCAL_MASTER.exec(master === 'local' ? 'local[1]' : master);
  if (!match) return undefined;
  const [, name, first, others] = match;
  const workers =
    first === '*' ? affordableWorkers(settings, availableParallelism()) : Number(first);
  const numbers = others.split(',').slice(1).map(Number);
  if (name === 'local') {
    return numbers.length > 1 ? undefined : { kind: 'threads', workers, maxFailures: numbers[0] };
  }
  if (numbers.length === 0) return { kind: 'processes', workers };
  if (numbers.length !== 2) return undefined;
  // A process runs one task at a time, so each of Spark's cores becomes one.
  const [cores, megabytes] = numbers;
  return {
    kind: 'processes',
    workers: workers * cores,
    oldMegabytes: Math.ceil(megabytes / cores),
  };
}
