import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { Settings, type SparkError } from '@firesteel/base';
import { divideBudget, type WorkerBudget } from '../memory/budget';
import { Scratch } from './scratch';

/** The memory and the disk that a task may use. */
export interface Workspace {
  readonly budget: WorkerBudget;
  /** How the paths of its spill files start. Their folder is made when it is first needed. */
  readonly spillPrefix: string;
  /** Told when a spill file turns out lost or damaged, so that the task can be run again. */
  onLoss?(error: SparkError): void;
}

let standalone: Workspace | undefined;

/** For a task whose backend gives it none: a core's share of this machine, and its temporary folder. */
export function standaloneWorkspace(): Workspace {
  return (standalone ??= {
    budget: divideBudget(new Settings(), availableParallelism()).worker,
    spillPrefix: join(new Scratch(tmpdir()).root, 'spill'),
  });
}
