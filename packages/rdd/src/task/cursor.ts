import { Backlog } from '../memory/backlog';
import type { TaskContext } from './context';

/** What `next` gives when no record is at hand. */
export const PAUSE: unique symbol = Symbol('pause');

/**
 * A partition's records. They arrive in chunks, and only a chunk's arrival is asynchronous: each
 * record is pulled through all narrow steps by plain calls, and none is computed before it is
 * wanted. A cursor does nothing until its first `refill`.
 */
export interface Cursor<T = unknown> {
  next(): T | typeof PAUSE;
  /**
   * Waits for more input after a pause, and is false if there is none. With `all`, it waits for the
   * whole input (still undecoded), so that the next pause is the end.
   */
  refill(all?: boolean): Promise<boolean>;
  /** How many records have come in whole arrays, for a cursor that can tell at no cost. */
  countSoFar?(): number;
}

/** One item a refill, so items should be large: blocks, arrays or column batches. */
export function fromAsync<T>(context: TaskContext, open: () => AsyncIterable<T>): Cursor<T> {
  let iterator: AsyncIterator<T> | undefined;
  let waiting: T | typeof PAUSE = PAUSE;
  let rest: Iterator<T> | undefined;

  function pull(): Promise<IteratorResult<T>> {
    context.throwIfCancelled();
    if (!iterator) {
      const started = (iterator = open()[Symbol.asyncIterator]());
      context.onCompletion(() => started.return?.());
    }
    return iterator.next();
  }

  async function pullAll(): Promise<boolean> {
    const backlog = new Backlog<T>(context);
    let hasAny = false;
    for (let step = await pull(); !step.done; step = await pull()) {
      backlog.add(step.value);
      hasAny = true;
    }
    rest = backlog.drain();
    return hasAny;
  }

  return {
    next() {
      if (rest) return nextOf(rest);
      const item = waiting;
      waiting = PAUSE;
      return item;
    },
    async refill(all) {
      if (all) return pullAll();
      const step = await pull();
      waiting = step.done ? PAUSE : step.value;
      return !step.done;
    },
  };
}

function nextOf<T>(iterator: Iterator<T>): T | typeof PAUSE {
  const step = iterator.next();
  return step.done ? PAUSE : step.value;
}

/** As `fromAsync`, for items that need no waiting. Even with `all`, each is made only when wanted. */
export function fromSync<T>(context: TaskContext, open: () => Promise<Iterable<T>>): Cursor<T> {
  let iterator: Iterator<T> | undefined;
  let waiting: T | typeof PAUSE = PAUSE;
  let hasAll = false;

  function pull(): T | typeof PAUSE {
    context.throwIfCancelled();
    return nextOf(iterator!);
  }

  return {
    next() {
      if (waiting === PAUSE) return hasAll ? pull() : PAUSE;
      const item = waiting;
      waiting = PAUSE;
      return item;
    },
    async refill(all) {
      iterator ??= (await open())[Symbol.iterator]();
      hasAll ||= all === true;
      return (waiting = pull()) !== PAUSE;
    },
  };
}

export function mapCursor<T, U>(input: Cursor<T>, change: (record: T) => U): Cursor<U> {
  return {
    next() {
      const record = input.next();
      return record === PAUSE ? PAUSE : change(record);
    },
    refill: input.refill,
  };
}

export function filterCursor<T>(input: Cursor<T>, keeps: (record: T) => unknown): Cursor<T> {
  return {
    next() {
      for (;;) {
        const record = input.next();
        if (record === PAUSE || keeps(record)) return record;
      }
    },
    refill: input.refill,
  };
}

const NO_RECORDS: readonly never[] = [];

/** The records of each iterable in turn. An endless one is fine. */
export function flatten<T>(context: TaskContext, input: Cursor<Iterable<T>>): Cursor<T> {
  let array: readonly T[] = [];
  let index = 0;
  let count = 0;
  let iterator: Iterator<T> | undefined;
  context.onCompletion(() => iterator?.return?.());

  return {
    next() {
      for (;;) {
        if (index < array.length) return array[index++];
        if (iterator) {
          const step = iterator.next();
          if (!step.done) return step.value;
          iterator = undefined;
        }
        // A large chunk must be collectable while the next is made.
        array = NO_RECORDS;
        const records = input.next();
        if (records === PAUSE) return PAUSE;
        if (Array.isArray(records)) {
          array = records;
          count += records.length;
          index = 0;
        } else {
          iterator = records[Symbol.iterator]();
        }
      }
    },
    countSoFar: () => count,
    refill: input.refill,
  };
}

export function concatenate<T>(inputs: readonly Cursor<T>[]): Cursor<T> {
  let current = 0;
  let hasAll = false;
  return {
    next() {
      for (; current < inputs.length; current++) {
        const record = inputs[current].next();
        if (record !== PAUSE || !hasAll) return record;
      }
      return PAUSE;
    },
    async refill(all) {
      if (all) {
        for (const input of inputs.slice(current)) await input.refill(true);
        hasAll = true;
        return current < inputs.length;
      }
      while (current < inputs.length && !(await inputs[current].refill())) current++;
      return current < inputs.length;
    },
  };
}

/** Records that come a chunk at a time. */
export function fromChunks<T>(
  context: TaskContext,
  open: () => AsyncIterable<Iterable<T>>,
): Cursor<T> {
  return flatten(context, fromAsync(context, open));
}

/** Records that come all at once, from a step that must first see its whole input. */
export function fromPromise<T>(context: TaskContext, make: () => Promise<Iterable<T>>): Cursor<T> {
  return flatten(
    context,
    fromSync(context, async () => [await make()]),
  );
}

/** The hot loop stands alone, since V8 optimizes a plain function better than an async one. */
function visitReady<T>(input: Cursor<T>, visit: (record: T) => void): void {
  for (let record = input.next(); record !== PAUSE; record = input.next()) visit(record);
}

export async function forEach<T>(input: Cursor<T>, visit: (record: T) => void): Promise<void> {
  while (await input.refill()) visitReady(input, visit);
}

export async function toArray<T>(input: Cursor<T>): Promise<T[]> {
  const records: T[] = [];
  await forEach(input, (record) => records.push(record));
  return records;
}

/** A promise a record: for large records, or for work that waits anyway. */
export async function* toAsyncIterable<T>(input: Cursor<T>): AsyncGenerator<T> {
  while (await input.refill()) {
    for (let record = input.next(); record !== PAUSE; record = input.next()) yield record;
  }
}

/** Loads the input's chunks, so that its records can be read without waiting. */
export async function toIterator<T>(input: Cursor<T>): Promise<IterableIterator<T>> {
  await input.refill(true);
  const iterator: IterableIterator<T> = {
    next() {
      const value = input.next();
      return value === PAUSE ? { done: true, value: undefined } : { done: false, value };
    },
    [Symbol.iterator]: () => iterator,
  };
  // The prototype that has `map`, `drop` and the like, on versions of Node that have them.
  return Object.setPrototypeOf(iterator, Object.getPrototypeOf(Object.getPrototypeOf([].keys())));
}
