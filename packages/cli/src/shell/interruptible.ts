import { createContext, runInContext } from 'node:vm';

/** Only a script can be stopped by a signal, so a script in this context makes the call. */
const caller = createContext();

/** Calls a function that Ctrl-C stops even in a busy loop, with `ERR_SCRIPT_EXECUTION_INTERRUPTED`. */
export function callInterruptibly(work: () => unknown): unknown {
  const { stdin } = process;
  const wasRaw = stdin.isRaw;
  // No key is read meanwhile, so the terminal has to make Ctrl-C a signal.
  if (wasRaw) stdin.setRawMode(false);
  try {
    const options = { breakOnSigint: true, displayErrors: false, filename: __filename };
    return runInContext('work()', Object.assign(caller, { work }), options);
  } finally {
    if (wasRaw) stdin.setRawMode(true);
  }
}
