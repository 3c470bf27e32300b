import { SparkError } from '@firesteel/base';
import { snapshot } from '@firesteel/closure';
import type { Driver } from '../driver';
import { nextVariableId, storeValue, travelAs, type StoredVariable } from './variable';

/** A read-only value that reaches each worker once, not with every task. */
export interface Broadcast<T> {
  /** Tells this broadcast from the context's others. */
  readonly id: number;
  /** The shared value, in a task or on the driver. */
  readonly value: T;
  /** Drops the workers' copies. They keep none between jobs, so there is nothing to wait for. */
  unpersist(blocking?: boolean): void;
  /** Frees the value. Any later use is an error. */
  destroy(blocking?: boolean): void;
}

class DriverBroadcast<T> implements Broadcast<T> {
  readonly id = nextVariableId();
  private content?: { value: T; stored: Promise<StoredVariable> };

  constructor(
    private readonly driver: Driver,
    kind: 'broadcast' | 'bytes',
    value: T,
    stored: Promise<StoredVariable>,
  ) {
    this.content = { value, stored };
    travelAs(this, { kind, id: this.id, driver, stored: () => this.alive().stored });
  }

  get value(): T {
    return this.alive().value;
  }

  unpersist(): void {
    this.alive();
  }

  destroy(): void {
    const release = ({ blocks }: StoredVariable): void => this.driver.scheduler.release(blocks);
    this.content?.stored.then(release, () => {});
    this.content = undefined;
  }

  private alive(): { value: T; stored: Promise<StoredVariable> } {
    if (this.content) return this.content;
    throw new SparkError(
      'BROADCAST_VARIABLE_DESTROYED',
      `Broadcast ${this.id} is used after \`destroy()\`. Destroy it only after its last job.`,
    );
  }
}

export class TaskBroadcast<T> implements Broadcast<T> {
  constructor(
    readonly id: number,
    readonly value: T,
  ) {}

  unpersist(): never {
    throw new SparkError(
      'INVALID_BROADCAST_OPERATION',
      'A task can only read a broadcast. Unpersist or destroy it on the driver.',
    );
  }

  destroy(): never {
    this.unpersist();
  }
}

export function broadcastValue<T>(driver: Driver, value: T): Broadcast<T> {
  const stored = storeValue(driver, snapshot(value, 'broadcast'));
  return new DriverBroadcast(driver, 'broadcast', value, stored);
}

export function broadcastRawBytes(driver: Driver, bytes: Uint8Array): Broadcast<Uint8Array> {
  driver.checkRunning();
  const stored = { blocks: driver.backend.storeBlocks([[bytes]]), uses: [] };
  return new DriverBroadcast(driver, 'bytes', bytes, Promise.resolve(stored));
}
