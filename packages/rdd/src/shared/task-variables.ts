import { internalError } from '@firesteel/base';
import { deserialize } from '@firesteel/closure';
import type { TaskHost } from '../backend/backend';
import type { Program, Report } from '../task/program';
import { TaskAccumulator, type AccumulatorSeed } from './accumulator';
import { TaskBroadcast } from './broadcast';
import type { VariableHandle } from './variable';

type Revived = Map<number, Promise<unknown>>;

const finishedSetups = new Set<number>();

/**
 * A worker decodes a broadcast once for each job, so that a task that changes the value cannot
 * reach a later job. Workers are not told when a job ends: the garbage collector sees to that.
 */
const broadcastsByJob = new Map<number, WeakRef<Revived>>();

function broadcastsOf(job: number): Revived {
  for (const [id, held] of broadcastsByJob) if (!held.deref()) broadcastsByJob.delete(id);
  const broadcasts = broadcastsByJob.get(job)?.deref() ?? new Map();
  broadcastsByJob.set(job, new WeakRef(broadcasts));
  return broadcasts;
}

/** Revives the shared variables that one task uses. */
export class TaskVariables {
  private readonly revivedAccumulators: Revived = new Map();
  private readonly accumulators = new Map<number, TaskAccumulator<unknown>>();
  private broadcasts?: Revived;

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

  updates(): Report['updates'] {
    return [...this.accumulators].flatMap(([id, { update }]): Report['updates'] =>
      update ? [[id, update.total]] : [],
    );
  }

  private reviveOnce(handle: VariableHandle): Promise<unknown> {
    const revived =
      handle.kind === 'accumulator'
        ? this.revivedAccumulators
        : (this.broadcasts ??= broadcastsOf(this.program.job));
    if (!revived.has(handle.id)) revived.set(handle.id, this.revive(handle));
    return revived.get(handle.id)!;
  }

  private async revive({ kind, id }: VariableHandle): Promise<unknown> {
    const bytes = await this.bytesOf(id);
    if (kind === 'bytes') return new TaskBroadcast(id, bytes);
    const value = await this.deserialize(bytes);
    if (kind === 'broadcast') return new TaskBroadcast(id, value);
    const accumulator = new TaskAccumulator(value as AccumulatorSeed<unknown>);
    this.accumulators.set(id, accumulator);
    return accumulator;
  }

  private async bytesOf(id: number): Promise<Uint8Array> {
    for await (const block of this.host.read(this.program.variables.get(id)!)) return block;
    throw internalError(`Shared variable ${id} has no bytes.`);
  }
}
