import { invalidArgument } from '../arguments';
import type { Driver } from '../driver';
import { preview } from '../task/failure';
import { Action } from './action';

/** How a call by the user becomes an action. */

function checkSignal(method: string, signal: unknown): AbortSignal | undefined {
  if (signal == null) return undefined;
  // Not `instanceof`, which fails for a signal from a test runner's sandbox.
  const { aborted, addEventListener } = signal as Partial<AbortSignal>;
  if (typeof aborted === 'boolean' && addEventListener) return signal as AbortSignal;
  throw invalidArgument(method, 'an AbortSignal for `signal`', preview(signal));
}

function outerAction(driver: Driver): Action | undefined {
  const action = Action.current();
  return action?.driver === driver ? action : undefined;
}

/** Calls `work` at once. Inside another action, and with no signal of its own, it is part of that. */
export async function perform<T>(
  driver: Driver,
  name: string,
  signal: unknown,
  work: (action: Action) => Promise<T>,
): Promise<T> {
  const checked = checkSignal(name, signal);
  const outer = outerAction(driver);
  if (outer && !checked) return outer.enter(() => work(outer));
  const action = new Action(driver, name);
  action.begin(checked, outer);
  try {
    const result = await action.enter(() => work(action));
    action.end();
    return result;
  } catch (error) {
    action.end({ error });
    throw error;
  }
}

const abandonedStreams = new FinalizationRegistry((action: Action) => action.end());

/** As `perform`, for an action that lasts from the first item that is asked for to the last. */
export function performStream<T>(
  driver: Driver,
  name: string,
  signal: unknown,
  open: (action: Action) => AsyncIterable<T>,
): AsyncGenerator<T, void> {
  const checked = checkSignal(name, signal);
  const outer = outerAction(driver);
  if (outer && !checked) return pullWithin(outer, open);
  const action = new Action(driver, name);
  const stream = streamFromStartToEnd(action, () => action.begin(checked, outer), open);
  abandonedStreams.register(stream, action);
  return stream;
}

async function* streamFromStartToEnd<T>(
  action: Action,
  begin: () => void,
  open: (action: Action) => AsyncIterable<T>,
): AsyncGenerator<T, void> {
  begin();
  try {
    yield* pullWithin(action, open);
  } catch (error) {
    action.end({ error });
    throw error;
  } finally {
    action.end();
  }
}

/** A generator runs in the context of whoever pulls from it, so each pull enters the action anew. */
async function* pullWithin<T>(
  action: Action,
  open: (action: Action) => AsyncIterable<T>,
): AsyncGenerator<T, void> {
  let items: AsyncIterator<T> | undefined;
  try {
    for (;;) {
      const step = await action.enter(() =>
        (items ??= open(action)[Symbol.asyncIterator]()).next(),
      );
      if (step.done) return;
      yield step.value;
    }
  } finally {
    await items?.return?.();
  }
}
