import { fileURLToPath } from 'node:url';

const FRAME = /^\s+at (?:.*? \(|async )?(.+):(\d+:\d+)\)?$/gm;

/** Enough to get past the engine's own calls. */
const FRAMES_WANTED = 30;

/** Its stack is turned into text, with whatever source maps the program uses, only when it is read. */
export function traceHere(): Error {
  const { stackTraceLimit } = Error;
  // Unlike an assignment, this does not throw where the built-ins are frozen.
  Reflect.set(Error, 'stackTraceLimit', FRAMES_WANTED);
  const trace = new Error();
  Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);
  return trace;
}

/** The nearest call from outside the engine, which is one file, as `file:line:column`. */
export function callSiteOf({ stack }: Error): string | undefined {
  const [inEngine, ...callers] = String(stack).matchAll(FRAME);
  const call = callers.find(([, file]) => file !== inEngine[1] && !file.startsWith('node:'));
  if (!call) return undefined;
  const [, file, place] = call;
  return `${file.startsWith('file:///') ? fileURLToPath(file) : file}:${place}`;
}
