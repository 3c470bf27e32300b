import { promisify } from 'node:util';
import { internalError, SparkError } from '@firesteel/base';
import { adopt, identified } from '../identities';
import { portableDefinition } from '../portable';
import { serializerFor } from '../serializers';
import { copyBinary } from './binary';
import { importerFor, loadExport, requirerFor, viteImporterFor } from './revive-module';
import { reviveFunction } from './revive-function';
import { knownPrototype } from './stand-in';
import { Waiting, type Revival } from './revival';

type Constructor = new (...args: unknown[]) => object;
type Callable = (...args: unknown[]) => unknown;

/** Each makes a value from its inputs. Files hold their positions: add at the end. */
const BUILDERS = {
  object: () => ({}),
  instance: ([prototype]: [object | null]) => Object.create(prototype),
  array: ([length = 0]: [number?]) => new Array(length),
  /** A global class, such as `Map` or `Intl.Collator`, called with `new`. */
  standard: ([name, ...args]: [string, ...unknown[]]) => new (standardClass(name))(...args),
  boxed: ([value]: [unknown]) => Object(value),
  binary: ([name, bytes]: [string, Uint8Array]) => copyBinary(name, bytes),
  error: ([name, stack]: [string, unknown]) =>
    Object.assign(Reflect.construct(Error, [], standardClass(name)), { stack }),
  registeredSymbol: ([key]: [string]) => Symbol.for(key),
  wellKnownSymbol: ([name]: [keyof SymbolConstructor]) => Symbol[name],
  uniqueSymbol: ([id, description]: [string, string?]) =>
    identified(id) ?? adopt(id, Symbol(description)),
  same: ([value]: [unknown]) => value,
  attachment: ([index]: [number], revival: Revival) => revival.attachments[index],
  prototypeOf: ([type]: [Constructor]) => type.prototype,
  function: reviveFunction,
  knownPrototype,
  export: loadExport,
  require: ([file]: [string]) => requirerFor(file),
  import: ([file]: [string]) => importerFor(file),
  viteImport: ([file]: [string]) => viteImporterFor(file),
  bound: ([target, self, ...args]: [Callable, ...unknown[]]) => target.bind(self, ...args),
  promisified: ([original]: [Callable]) => promisify(original),
  portableClass: ([name]: [string]) => portableDefinition(name),
  portable: ([name, ...args]: [string, ...unknown[]]) =>
    (portableDefinition(name) as Callable)(...args),
  handle,
  /** The serializer travels with a task's instance, which may arrive ahead of the registration. */
  serialized: ([serializer, data]: [{ deserialize: Callable }, unknown]) =>
    serializer.deserialize(data),
  serializedRecord: ([prototype, data]: [object, unknown]) => deserializeInstance(prototype, data),
};

export type BuilderName = keyof typeof BUILDERS;

const builders = Object.values(BUILDERS) as ((inputs: unknown[], revival: Revival) => unknown)[];
const codes = new Map(Object.keys(BUILDERS).map((name, code) => [name, code]));

export function builderCode(name: BuilderName): number {
  return codes.get(name)!;
}

export function build(code: number, inputs: unknown[], revival: Revival): unknown {
  return builders[code](inputs, revival);
}

function standardClass(name: string): Constructor {
  return name.startsWith('Intl.')
    ? Reflect.get(Intl, name.slice('Intl.'.length))
    : Reflect.get(globalThis, name);
}

function handle([description]: [unknown], revival: Revival): unknown {
  if (!revival.reviveHandle) throw internalError('A handle arrived where none can be revived.');
  const value = revival.reviveHandle(description);
  return value instanceof Promise ? new Waiting(value) : value;
}

export function deserializeInstance(prototype: object, data: unknown): object {
  const serializer = serializerFor(prototype);
  if (serializer) return serializer.deserialize(data);
  const { name } = prototype.constructor;
  throw new SparkError(
    'RECORD_NOT_SERIALIZABLE',
    `These records were written by a serializer for ${name}. Call registerSerializer(${name}, ...) before reading them.`,
  );
}
