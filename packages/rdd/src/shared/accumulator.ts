import { SparkError } from '@firesteel/base';
import { snapshot } from '@firesteel/closure';
import type { Driver } from '../driver';
import { copier } from '../operators/calls';
import { preview } from '../task/failure';
import { nextVariableId, storeValue, travelAs } from './variable';

/** How to add up values that are not numbers. */
export interface AccumulatorParam<T> {
  /** An empty value of the same shape as `initial`. */
  zero(initial: T): T;
  /** May change `total`, and return it. */
  addInPlace(total: T, term: T): T;
}

/** A total that tasks add to and the driver reads. A task counts once, however often it is tried. */
export interface Accumulator<T> {
  /** Only on the driver. */
  value: T;
  /** Adds to the value, in a task or on the driver. */
  add(term: T): void;
}

/** What a worker needs to start a total of its own. With no `param`, it is a sum. */
export interface AccumulatorSeed<T> {
  readonly zero: T;
  readonly param?: AccumulatorParam<T>;
}

function addTerm<T>(total: T, term: T, param: AccumulatorParam<T> | undefined): T {
  if (param) return param.addInPlace(total, term);
  if (typeof term === typeof total) return ((total as number) + (term as number)) as T;
  throw new SparkError(
    'NOT_NUMERIC',
    `Cannot add ${preview(term)} to an accumulator of ${typeof total}s. Convert it first.`,
  );
}

/**
 * What the running task has added, by id. It belongs to the thread, since a class or a set-up
 * function can hold on to an accumulator that an earlier task revived.
 */
const taskTotals = new Map<number, unknown>();

/** Gives what has been added since the last call. */
export function takeUpdates(): [number, unknown][] {
  const updates = [...taskTotals];
  taskTotals.clear();
  return updates;
}

export class TaskAccumulator<T> implements Accumulator<T> {
  constructor(
    private readonly id: number,
    private readonly seed: AccumulatorSeed<T>,
  ) {}

  get value(): T {
    throw usedInTask();
  }

  set value(_: T) {
    throw usedInTask();
  }

  add(term: T): void {
    const { id, seed } = this;
    const total = taskTotals.has(id) ? taskTotals.get(id) : copier(seed.zero)();
    taskTotals.set(id, addTerm(total as T, term, seed.param));
  }
}

function usedInTask(): SparkError {
  return new SparkError(
    'VALUE_NOT_ACCESSIBLE',
    'A task can only `add` to an accumulator. Use its `value` on the driver, after the action.',
  );
}

function seedOf<T>(initial: T, param: AccumulatorParam<T> | undefined): AccumulatorSeed<T> {
  if (typeof param?.zero === 'function' && typeof param.addInPlace === 'function') {
    return { zero: param.zero(initial), param };
  }
  if (!param && typeof initial === 'number') return { zero: 0 as T };
  if (!param && typeof initial === 'bigint') return { zero: 0n as T };
  throw new SparkError(
    'ACCUMULATOR_PARAM_REQUIRED',
    `An accumulator that starts at ${preview(initial)} needs a second argument with the methods \`zero\` and \`addInPlace\`.`,
  );
}

const accumulators = new Map<number, WeakRef<Accumulator<unknown>>>();
const unreachable = new FinalizationRegistry((id: number) => accumulators.delete(id));

/** Adds what a task has reported to the driver's totals. */
export function applyUpdates(updates: readonly [number, unknown][]): void {
  for (const [id, update] of updates) accumulators.get(id)?.deref()?.add(update);
}

export class DriverAccumulator<T> implements Accumulator<T> {
  constructor(
    driver: Driver,
    public value: T,
    private readonly param?: AccumulatorParam<T>,
  ) {
    const stored = storeValue(driver, snapshot(seedOf(value, param), 'accumulator'));
    const id = nextVariableId();
    travelAs(this, { kind: 'accumulator', id, driver, stored: () => stored });
    accumulators.set(id, new WeakRef(this));
    unreachable.register(this, id);
  }

  add(term: T): void {
    this.value = addTerm(this.value, term, this.param);
  }

  toString(): string {
    return String(this.value);
  }
}
