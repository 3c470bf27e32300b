import { promisify, types } from 'node:util';
import { Recipe } from '../graph/recipe';
import { driverPath, noteModule } from '../module-places';
import { Refusal } from '../refusal';
import { requireIndexed } from './es-modules';
import { ENGINE, GLOBALS, referenceTo, type ExportReference } from './exports-index';
import { isGlobalFunction, isNative, sourceOf } from './globals';
import { inspectBinding, inspectFunction, type FunctionInternals } from './inspector';
import { refuseRuntimeObject } from './lineage';
import { Located } from './located';
import { packageFolder, scriptById, type Script } from './scripts';
import { syntaxOf } from './syntax';

/** Finds a function's text, or else gives the recipe by which a worker gets its own copy. */
export function locate(fn: object, canWait: boolean): Located | Recipe {
  const reference =
    referenceTo(fn) ?? (isGlobalFunction(fn) ? { module: GLOBALS, path: [nameOf(fn)] } : undefined);
  if (reference && (reference.module === ENGINE || isNative(fn))) return exportRecipe(reference);
  const internals = isNative(fn) ? undefined : inspectFunction(fn);
  if (!internals) return sourcelessRecipe(fn);

  const script = scriptById(internals.scriptId);
  // A program may have put one of its own functions among a package's exports.
  if (reference && !isUsersOwn(script)) return exportRecipe(reference);
  requireIndexed(script, canWait);
  if (script.url.startsWith('node:')) return nodeInternalRecipe(fn, internals);
  if (script.id === engineScriptId()) throw refuseInternal('an internal part of Firesteel', fn);
  const syntax = syntaxOf(sourceOf(fn));
  if (!syntax) throw refuseInternal('a method that exists only within its class', fn);
  return new Located(fn, syntax, internals, script);
}

export function exportRecipe({ module, path }: ExportReference): Recipe {
  noteModule(module);
  return new Recipe('export', [driverPath(module), ...path]);
}

export function isFromPackage(fn: object): boolean {
  const internals = inspectFunction(fn);
  return (
    internals !== undefined && packageFolder(scriptById(internals.scriptId).file) !== undefined
  );
}

function sourcelessRecipe(fn: object): Recipe {
  if (types.isProxy(fn)) throw refuseRuntimeObject('Proxy');
  const binding = inspectBinding(fn);
  if (!binding) {
    throw new Refusal({
      what: `a native function${labelOf(fn)} that no module exports`,
      advice: 'Call it on its object from an arrow function, or make it inside the task.',
    });
  }
  // Packages bind their own methods, as on a validator's schema, and users cannot change that.
  if (isFromPackage(binding[0])) return new Recipe('bound', binding);
  throw new Refusal({
    what: `a bound function${labelOf(binding[0])}`,
    advice: `Write an arrow function in its place: \`(record) => object.${nameOf(binding[0]) || 'method'}(record)\`.`,
  });
}

function nodeInternalRecipe(fn: object, { scopes }: FunctionInternals): Recipe {
  const { original } = scopes[0].variables;
  if (original && Reflect.get(fn, promisify.custom) === fn)
    return new Recipe('promisified', [original]);
  throw refuseRuntimeObject(
    /^[A-Z]/.test(nameOf(fn)) ? nameOf(fn) : "function of Node's internals",
  );
}

function isUsersOwn({ url, file }: Script): boolean {
  return url !== '' && !url.startsWith('node:') && !packageFolder(file);
}

let ownScriptId: string | undefined;

function engineScriptId(): string {
  return (ownScriptId ??= inspectFunction(engineScriptId)!.scriptId);
}

function refuseInternal(what: string, fn: object): Refusal {
  return new Refusal({
    what: what + labelOf(fn),
    advice: 'Take the plain values that the task needs out of it first.',
  });
}

function nameOf(fn: object): string {
  const name = Reflect.get(fn, 'name');
  return typeof name === 'string' ? name : '';
}

function labelOf(fn: object): string {
  return nameOf(fn) && ` (${nameOf(fn)})`;
}
