import { readFileSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { pathToFileURL } from 'node:url';
import type * as TraceMapping from '@jridgewell/trace-mapping';
import { fileOf, knownScripts, packageFolder, type Script } from './capture/scripts';
import { REVIVED_MARK } from './graph/revive-function';
import { withoutMirror } from './module-places';

const maps = new WeakMap<Script, TraceMapping.TraceMap | undefined>();

/**
 * Points the frames of a worker's stack at the files and lines that the user wrote. A worker runs
 * compiled code, and only the thread that sent it has the source maps, so call this there.
 */
export function restoreStack(stack: string): string {
  const scripts = new Map(
    knownScripts()
      .filter(({ file, sourceMapUrl }) => sourceMapUrl !== REVIVED_MARK && !packageFolder(file))
      .map((script) => [script.file, script]),
  );
  const frame = /^(\s+at (?:.*? \(|async )?)(.+):(\d+):(\d+)(\)?)$/gm;
  return stack.replace(frame, (_whole, before, file, line, column, after) => {
    const script = scripts.get(file);
    const place = script
      ? describePlace(script, line - 1, column - 1)
      : `${withoutMirror(file)}:${line}:${column}`;
    return `${before}${place}${after}`;
  });
}

/** `file:line:column` in the original source. The given line and column count from 0. */
export function describePlace(script: Script, line: number, column: number): string {
  if (!maps.has(script)) maps.set(script, readMap(script));
  const map = maps.get(script);
  const original =
    map && tracing().originalPositionFor(map, { line: line + 1, column: Math.max(0, column) });
  return original?.source
    ? `${fileOf(original.source)}:${original.line}:${original.column + 1}`
    : `${script.file || '<anonymous>'}:${line + 1}:${column + 1}`;
}

function readMap({ file, sourceMapUrl }: Script): TraceMapping.TraceMap | undefined {
  if (!sourceMapUrl || !isAbsolute(file)) return undefined;
  try {
    const scriptUrl = pathToFileURL(file);
    const inline = /^data:[^,]*;base64,/.exec(sourceMapUrl)?.[0];
    const url = inline ? scriptUrl : new URL(sourceMapUrl, scriptUrl);
    const json = inline
      ? Buffer.from(sourceMapUrl.slice(inline.length), 'base64')
      : readFileSync(url);
    return new (tracing().AnyMap)(json.toString(), url.href);
  } catch {
    // A missing or broken map must not hide the error that is being reported.
    return undefined;
  }
}

function tracing(): typeof TraceMapping {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded on first use
  return require('@jridgewell/trace-mapping');
}
