import { realpathSync } from 'node:fs';
import type { Debugger, InspectorNotification } from 'node:inspector';
import { fileURLToPath } from 'node:url';
import { inspectorSession, post } from './inspector';

/** A piece of code that V8 has compiled in this thread. */
export interface Script {
  readonly id: string;
  readonly url: string;
  /** Its path, or for code without a file the name that stacks show. */
  readonly file: string;
  readonly isModule: boolean;
  readonly sourceMapUrl: string;
}

const scripts = new Map<string, Script>();
let isListening = false;

export function scriptById(id: string): Script {
  if (!scripts.has(id)) listScripts();
  if (!scripts.has(id))
    scripts.set(id, { id, url: '', file: '', isModule: false, sourceMapUrl: '' });
  return scripts.get(id)!;
}

/** The scripts listed so far, in the order in which they were loaded. */
export function knownScripts(): Script[] {
  return [...scripts.values()].sort((a, b) => Number(a.id) - Number(b.id));
}

/**
 * The debugger lists every script when it is switched on. Left on, it keeps WebAssembly
 * unoptimised. Switching it off discards V8's block coverage, so it stays on where that may be
 * being measured.
 */
export function listScripts(): void {
  if (isListening) return;
  const session = inspectorSession();
  session.on('Debugger.scriptParsed', addScript);
  post(session, 'Debugger.enable', { maxScriptsCacheSize: 0 });
  isListening = Boolean(process.env.NODE_V8_COVERAGE || process.env.VITEST);
  if (isListening) {
    post(session, 'Debugger.setSkipAllPauses', { skip: true });
  } else {
    post(session, 'Debugger.disable');
    session.off('Debugger.scriptParsed', addScript);
  }
}

function addScript({ params }: InspectorNotification<Debugger.ScriptParsedEventDataType>): void {
  const { scriptId: id, url, isModule = false, sourceMapURL: sourceMapUrl = '' } = params;
  if (url && !scripts.has(id))
    scripts.set(id, { id, url, file: fileOf(url), isModule, sourceMapUrl });
}

export function fileOf(url: string): string {
  return url.startsWith('file:///') ? fileURLToPath(url) : url;
}

let mainPackage: string | null | undefined;

/**
 * The folder of the installed package that holds a file. A program that is itself installed as a
 * package counts as the user's own code: a worker must not run it.
 */
export function packageFolder(file: string): string | undefined {
  if (mainPackage === undefined) mainPackage = installedFolder(mainFile()) ?? null;
  const folder = installedFolder(file);
  return folder === mainPackage ? undefined : folder;
}

function installedFolder(file: string): string | undefined {
  return /^.*[\\/]node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(file)?.[0];
}

function mainFile(): string {
  try {
    return realpathSync(process.argv[1]);
  } catch {
    return '';
  }
}
