import { internalError } from '@firesteel/base';
import { deserialize } from '@firesteel/closure';
import type { TaskHost } from '../backend/backend';
import type { Program } from '../task/program';
import { TaskAccumulator, type AccumulatorSeed } from './accumulator';
import { TaskBroadcast } from './broadcast';
import type { VariableHandle } from './variable';

type Revived = Map<number, Promise<unknown>>;

const finishedSetups = new Set<number>();

/**
 * A worker decodes a broadcast once for each job, so that a task that changes the value cannot
 * reach a later job. Workers are not told when a job ends: the garbage collector sees to that.
 */
const variablesByJob = new Map<number, WeakRef<Revived>>();

function variablesOf(job: number): Revived {
  for (const [id, held] of variablesByJob) if (!held.deref()) variablesByJob.delete(id);
  const variables = variablesByJob.get(job)?.deref() ?? new Map();
  variablesByJob.set(job, new WeakRef(variables));
  return variables;
}

/** Revives the shared variables that one task uses. */
export class TaskVariables {
  private revived?: Revived;

  constructor(
    private readonly program: Program,
    private readonly host: TaskHost,
  ) {}

  deserialize(bytes: Uint8Array): Promise<unknown> {
    return deserialize(bytes, {
      reviveHandle: (handle) => this.reviveOnce(handle as VariableHandle),
    });
  }

  async setUpWorker(): Promise<void> {
    for (const id of this.program.setups) {
      if (finishedSetups.has(id)) continue;
      const setUp = (await this.deserialize(await this.bytesOf(id))) as () => unknown;
      await setUp();
      finishedSetups.add(id);
    }
  }

  private reviveOnce(handle: VariableHandle): Promise<unknown> {
    const revived = (this.revived ??= variablesOf(this.program.job));
    if (!revived.has(handle.id)) {
      const reviving = this.revive(handle);
      revived.set(handle.id, reviving);
      // Its bytes may have been lost, and be back for the next attempt.
      reviving.catch(() => revived.delete(handle.id));
    }
    return revived.get(handle.id)!;
  }

  private async revive({ kind, id }: VariableHandle): Promise<unknown> {
    const bytes = await this.bytesOf(id);
    if (kind === 'bytes') return new TaskBroadcast(id, bytes);
    const value = await this.deserialize(bytes);
    if (kind === 'broadcast') return new TaskBroadcast(id, value);
    return new TaskAccumulator(id, value as AccumulatorSeed<unknown>);
  }

  private async bytesOf(id: number): Promise<Uint8Array> {
    for await (const block of this.host.read(this.program.variables.get(id)!)) return block;
    throw internalError(`Shared variable ${id} has no bytes.`);
  }
}
