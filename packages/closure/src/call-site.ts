import { fileOf, knownScripts, listScripts } from './capture/scripts';
import { REVIVED_MARK } from './graph/revive-function';
import { describePlace } from './source-maps';

/** A place in compiled code, counted from 0. */
export interface Call {
  readonly url: string;
  readonly line: number;
  readonly column: number;
}

/** The nearest call that is outside the engine. It is mapped to its source only if it is shown. */
export function userCall(): Call | undefined {
  const { prepareStackTrace } = Error;
  Error.prepareStackTrace = (_error, frames) => frames;
  const frames = new Error().stack as unknown;
  Error.prepareStackTrace = prepareStackTrace;
  if (!Array.isArray(frames)) return undefined;

  const [, inEngine, ...callers] = frames as NodeJS.CallSite[];
  const call = callers.find(
    (frame) => frame.getFileName() && frame.getFileName() !== inEngine.getFileName(),
  );
  return (
    call && {
      url: call.getFileName()!,
      line: call.getLineNumber()! - 1,
      column: call.getColumnNumber()! - 1,
    }
  );
}

export function describeCall({ url, line, column }: Call): string {
  listScripts();
  const script = knownScripts().findLast(
    ({ file, sourceMapUrl }) => file === fileOf(url) && sourceMapUrl !== REVIVED_MARK,
  );
  return script ? describePlace(script, line, column) : `${url}:${line + 1}:${column + 1}`;
}
