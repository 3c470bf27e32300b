import type { WorkerBudget } from '../memory/budget';
import { TaskMemory } from '../memory/task-memory';
import { SpillFile } from '../storage/spill-file';
import type { Workspace } from '../storage/workspace';
import { noMetrics } from './metrics';
import { Readings, type Reading } from './readings';

/** What one step of a running task can ask for. */
export interface TaskContext {
  /** The index of the partition that this step computes. */
  readonly partition: number;
  /** What the task's operators may hold between them, before they must spill. */
  readonly memory: TaskMemory;
  /** The worker's whole share, for pools and buffers that outlive a task. */
  readonly budget: WorkerBudget;
  /** Where the step can count rows of its own, if its RDD has a meter. */
  readonly counters?: Reading['counters'];
  /** An empty file, which is removed at the latest when the task ends. */
  spillFile(): SpillFile;
  /** Runs when the task ends, however it ends. The last one added runs first. */
  onCompletion(cleanup: () => unknown): void;
  /** Aborted when the task is cancelled, for work that waits on something outside. */
  readonly signal: AbortSignal;
  /** Has the driver log a warning, once however many tasks send it. */
  warn(message: string): void;
  /** Called for every chunk of input. A step that works long on one chunk may call it too. */
  throwIfCancelled(): void;
  /** Notes the record that caused an error, for the failure's message, and returns the error. */
  blame(error: unknown, record: unknown): unknown;
}

interface Blame {
  readonly error: unknown;
  readonly record: unknown;
  readonly partition: number;
}

/** What all the steps of one attempt share. */
export class TaskState {
  readonly warnings = new Set<string>();
  readonly metrics = noMetrics();
  readonly readings = new Readings();
  blamed?: Blame;
  /** Set if a spill file was found damaged, even if a user's function swallowed the error. */
  spillLoss?: Error;
  private readonly cleanups: (() => unknown)[] = [];
  private readonly spillFiles = new Set<SpillFile>();
  private readonly memory: TaskMemory;

  constructor(
    private readonly throwIfCancelled: () => void,
    private readonly workspace: Workspace,
    private readonly signal: AbortSignal = new AbortController().signal,
  ) {
    this.memory = new TaskMemory(workspace.budget.operators);
  }

  contextFor(partition: number, reading?: Reading): TaskContext {
    return {
      partition,
      counters: reading?.counters,
      signal: this.signal,
      memory: this.memory,
      budget: this.workspace.budget,
      spillFile: () => this.newSpillFile(reading),
      onCompletion: (cleanup) => void this.cleanups.push(cleanup),
      warn: (message) => void this.warnings.add(message),
      throwIfCancelled: this.throwIfCancelled,
      blame: (error, record) => {
        // The error passes through later steps on its way out. The first to see it knows best.
        if (!this.blamed || this.blamed.error !== error) this.blamed = { error, record, partition };
        return error;
      },
    };
  }

  /** Runs every cleanup, and returns what they threw. */
  async cleanUp(): Promise<unknown[]> {
    const errors: unknown[] = [];
    for (let cleanup = this.cleanups.pop(); cleanup; cleanup = this.cleanups.pop()) {
      try {
        await cleanup();
      } catch (error) {
        errors.push(error);
      }
    }
    for (const file of this.spillFiles) file.remove();
    return errors;
  }

  private newSpillFile(reading: Reading | undefined): SpillFile {
    const file: SpillFile = new SpillFile(this.workspace.spillPrefix, {
      onLoss: (error) => {
        this.spillLoss = error;
        this.workspace.onLoss?.(error);
      },
      onRemoval: () => {
        if (!this.spillFiles.delete(file)) return;
        this.metrics.bytesSpilled += file.byteLength;
        if (reading) reading.bytesSpilled += file.byteLength;
      },
    });
    this.spillFiles.add(file);
    return file;
  }
}
