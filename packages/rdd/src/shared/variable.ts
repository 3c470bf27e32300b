import { SparkError } from '@firesteel/base';
import { serialize } from '@firesteel/closure';
import type { BlockSet } from '../backend/backend';
import type { Driver } from '../driver';

/** What a task's code holds in place of a shared variable. */
export interface VariableHandle {
  readonly kind: 'broadcast' | 'bytes' | 'accumulator' | 'setup';
  readonly id: number;
}

export interface StoredVariable {
  /** One block, in partition 0. */
  readonly blocks: BlockSet;
  readonly uses: Iterable<SharedVariable>;
}

/** A value that is stored with the backend once, and that tasks refer to by its id. */
export interface SharedVariable extends VariableHandle {
  readonly driver: Driver;
  /** Throws if the variable can no longer be used. */
  stored(): Promise<StoredVariable>;
}

interface Refusal {
  /** Such as 'an RDD'. */
  readonly what: string;
  readonly advice: string;
  readonly condition?: string;
}

const variables = new WeakMap<object, SharedVariable>();
const refusals = new WeakMap<object, Refusal>();
let lastId = -1;

export function nextVariableId(): number {
  return ++lastId;
}

/** Makes an object travel to tasks as a reference to a variable. */
export function travelAs(instance: object, variable: SharedVariable): void {
  variables.set(instance, variable);
}

/** Makes a job fail before it starts if one of its functions uses this object. */
export function refuseInTasks(instance: object, refusal: Refusal): void {
  refusals.set(instance, refusal);
}

/** Turns functions and values into bytes, and finds the shared variables that they use. */
export async function pack(
  driver: Driver,
  value: unknown,
): Promise<{ bytes: Uint8Array; uses: Set<SharedVariable> }> {
  const uses = new Set<SharedVariable>();
  const bytes = await serialize(value, {
    warn: (message) => driver.warnOnce(message),
    intercept(instance) {
      const refuse = refusals.get(instance);
      if (refuse) return { refuse };
      const variable = variables.get(instance);
      if (!variable) return undefined;
      uses.add(variable);
      return { handle: { kind: variable.kind, id: variable.id } satisfies VariableHandle };
    },
  });
  if ([...uses].some((variable) => variable.driver !== driver)) {
    const reason = 'A function uses a broadcast or accumulator of another SparkContext.';
    throw new SparkError('RDD_CONTEXT_MISMATCH', `${reason} Make it again with this one.`);
  }
  return { bytes, uses };
}

/** Stores a value as it is now. If it cannot travel, the first job that needs it says so. */
export function storeValue(driver: Driver, value: unknown): Promise<StoredVariable> {
  driver.checkRunning();
  const stored = pack(driver, value).then(({ bytes, uses }) => ({
    blocks: driver.backend.storeBlocks([[bytes]]),
    uses,
  }));
  stored.catch(() => {});
  return stored;
}
