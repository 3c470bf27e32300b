import { inspect, types } from 'node:util';
import { bytesOf, isBinary } from '../graph/binary';
import { RawBytes, Recipe, type Fill } from '../graph/recipe';
import { identify } from '../identities';
import { propertyStep } from '../refusal';
import { inspectEntries } from './inspector';
import { lineageOf, refuseRuntimeObject } from './lineage';
import { ownPropertyFills } from './properties';

/** Runtime classes whose instances are nothing but their properties. */
const PROPERTIES_ONLY = new Set(['Object', 'EventEmitter']);

/** For each runtime class that is defined by its constructor's arguments, those arguments. */
const ARGUMENTS = new Map<string, (value: never) => unknown[]>([
  ['Date', (date: Date) => [Date.prototype.getTime.call(date)]],
  ['RegExp', ({ source, flags }: RegExp) => [source, flags]],
  ['URL', ({ href }: URL) => [href]],
  ['URLSearchParams', (parameters: URLSearchParams) => [parameters.toString()]],
  ['TextEncoder', () => []],
  [
    'TextDecoder',
    ({ encoding, fatal, ignoreBOM }: InstanceType<typeof TextDecoder>) => [
      encoding,
      { fatal, ignoreBOM },
    ],
  ],
  ['Intl.Locale', (locale: Intl.Locale) => [locale.toString()]],
]);

/** Past this length an array is not searched for named properties, which means listing its keys. */
const LONG_ARRAY = 1000;

export function symbolRecipe(symbol: symbol): Recipe {
  const key = Symbol.keyFor(symbol);
  if (key !== undefined) return new Recipe('registeredSymbol', [key]);
  const name = symbol.description?.replace(/^Symbol\./, '') ?? '';
  return Reflect.get(Symbol, name) === symbol
    ? new Recipe('wellKnownSymbol', [name])
    : new Recipe('uniqueSymbol', [identify(symbol), symbol.description]);
}

/**
 * The recipe for an object that is copied. `refer` gives what stands for a prototype that the
 * runtime does not provide.
 */
export function dataRecipe(value: object, refer: (prototype: object) => unknown): Recipe {
  if (types.isProxy(value)) throw refuseRuntimeObject('Proxy');
  if (types.isArgumentsObject(value)) return arrayRecipe(Array.from(value));
  const prototype: object | null = Object.getPrototypeOf(value);
  if (prototype === Object.prototype) return new Recipe('object', [], ownPropertyFills(value));
  if (prototype === null) return new Recipe('instance', [null], ownPropertyFills(value));

  const { base, isDerived } = lineageOf(prototype);
  if (base === 'Object' && !isDerived) return new Recipe('object', [], ownPropertyFills(value));
  if (PROPERTIES_ONLY.has(base)) {
    return new Recipe('instance', [refer(prototype)], ownPropertyFills(value));
  }
  const { builder, inputs, fills } = runtimeRecipe(value, base);
  // Before `closed`, after which the prototype cannot change, and after a subclass could intercept.
  const contents = fills.filter(({ filler }) => filler !== 'closed');
  const closed = fills.filter(({ filler }) => filler === 'closed');
  const derived: Fill[] = isDerived ? [{ filler: 'prototype', parts: [refer(prototype)] }] : [];
  return new Recipe(builder, inputs, [...contents, ...derived, ...closed]);
}

function runtimeRecipe(value: object, base: string): Recipe {
  if (Array.isArray(value)) return arrayRecipe(value);
  if (isBinary(value)) return new Recipe('binary', [base, new RawBytes(bytesOf(value))]);
  if (types.isBoxedPrimitive(value)) return new Recipe('boxed', [value.valueOf()]);
  if (types.isMap(value)) return collectionRecipe(value, 'Map', entriesFill(value));
  if (types.isSet(value)) return collectionRecipe(value, 'Set', membersFill(value));
  if (types.isWeakMap(value) || types.isWeakSet(value)) return weakRecipe(value, base);
  if (base.endsWith('Error') && base in globalThis) {
    const keys = Reflect.ownKeys(value).filter((key) => key !== 'stack');
    return new Recipe('error', [base, (value as Error).stack], ownPropertyFills(value, keys));
  }
  const args = ARGUMENTS.get(base)?.(value as never) ?? intlArguments(value, base);
  if (!args) throw refuseRuntimeObject(base === 'iterator' ? base : value.constructor.name || base);
  // Node keeps the inner state of some of these under symbols.
  return new Recipe('standard', [base, ...args], ownPropertyFills(value, Object.keys(value)));
}

function arrayRecipe(array: unknown[]): Recipe {
  const isPlain =
    Object.isExtensible(array) &&
    ((array.length > LONG_ARRAY && !array.includes(undefined)) || hasOnlyItems(array));
  return isPlain
    ? new Recipe('array', [], [{ filler: 'items', parts: array, step: propertyStep }])
    : new Recipe('array', [array.length], ownPropertyFills(array));
}

function hasOnlyItems(array: unknown[]): boolean {
  const keys = Object.keys(array);
  return (
    keys.length === array.length && (keys.length === 0 || keys.at(-1) === `${keys.length - 1}`)
  );
}

function collectionRecipe(value: object, name: string, contents: Fill): Recipe {
  return new Recipe('standard', [name], [contents, ...ownPropertyFills(value)]);
}

function entriesFill(map: Map<unknown, unknown>): Fill {
  const parts: unknown[] = [];
  Map.prototype.forEach.call(map, (value, key) => parts.push(key, value));
  const step: Fill['step'] = (index) => ({
    text:
      index % 2 === 0
        ? `.keys()[${index / 2}]`
        : `.get(${inspect(parts[index - 1], { depth: 0 })})`,
  });
  return { filler: 'entries', parts, step };
}

function membersFill(set: Set<unknown>): Fill {
  const parts = [...Set.prototype.values.call(set)];
  return { filler: 'members', parts, step: (index) => ({ text: `.values()[${index}]` }) };
}

/** An entry is of use on the other side only if its key travels by some other way too. */
function weakRecipe(collection: object, base: string): Recipe {
  const entries = inspectEntries(collection);
  const contents = types.isWeakMap(collection)
    ? entriesFill(new Map(entries.map(({ key, value }) => [key, value])))
    : membersFill(new Set(entries.map(({ value }) => value)));
  return collectionRecipe(collection, base, contents);
}

function intlArguments(value: object, base: string): unknown[] | undefined {
  if (!base.startsWith('Intl.')) return undefined;
  const options = (value as Intl.Collator).resolvedOptions();
  return [options.locale, options];
}
