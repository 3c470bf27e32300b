import { SparkError } from '@firesteel/base';
import { snapshot } from '@firesteel/closure';
import type { Driver } from '../driver';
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

export class TaskAccumulator<T> implements Accumulator<T> {
  /** Unset until something is added. */
  update?: { total: T };

  constructor(private readonly seed: AccumulatorSeed<T>) {}

  get value(): T {
    throw usedInTask();
  }

  set value(_: T) {
    throw usedInTask();
  }

  add(term: T): void {
    this.update ??= { total: this.seed.zero };
    this.update.total = addTerm(this.update.total, term, this.seed.param);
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

export class DriverAccumulator<T> implements Accumulator<T> {
  constructor(
    driver: Driver,
    public value: T,
    private readonly param?: AccumulatorParam<T>,
  ) {
    const stored = storeValue(driver, snapshot(seedOf(value, param), 'accumulator'));
    travelAs(this, {
      kind: 'accumulator',
      id: nextVariableId(),
      driver,
      stored: () => stored,
      merge: (update) => this.add(update as T),
    });
  }

  add(term: T): void {
    this.value = addTerm(this.value, term, this.param);
  }

  toString(): string {
    return String(this.value);
  }
}
