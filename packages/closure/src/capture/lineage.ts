import { portableClassName } from '../portable';
import { Refusal, withArticle } from '../refusal';
import { ENGINE, GLOBALS, indexRuntime, referenceTo } from './exports-index';
import { isGlobalFunction, isNative, sourceOf } from './globals';
import { syntaxOf } from './syntax';

/** What a prototype chain says about the state that its instances hold. */
export interface Lineage {
  /** The nearest class that the runtime provides: `Object`, `Map`, `Socket`, `Intl.Collator`... */
  readonly base: string;
  /** Whether anything lies between an instance and that class. */
  readonly isDerived: boolean;
}

/** How esbuild and TypeScript write `#private` fields for older targets: in a `WeakMap`. */
const LOWERED_PRIVATE_FIELD = /\b__privateAdd\(this\b|(?<![.\w$])[\w$]+\.set\(this,/;

const lineages = new WeakMap<object, Lineage>();

/** Refuses a class whose instances have `#private` fields. */
export function lineageOf(prototype: object): Lineage {
  let lineage = lineages.get(prototype);
  if (!lineage) lineages.set(prototype, (lineage = trace(prototype)));
  return lineage;
}

function trace(prototype: object): Lineage {
  for (let link = prototype; link !== null; link = Object.getPrototypeOf(link)) {
    const type = classOf(link);
    const base = type ? runtimeName(type) : iteratorName(link);
    if (base) return { base, isDerived: link !== prototype };
    if (type && !portableClassName(type) && hasPrivateFields(type)) {
      const { name } = prototype.constructor;
      throw new Refusal({
        what: `an instance of ${name} with #private fields`,
        advice: `Only its class can read them. Call registerSerializer(${name}, { serialize, deserialize }), or make the instance inside the task.`,
      });
    }
  }
  return { base: 'Object', isDerived: true };
}

/** The class whose `prototype` this object is, if it is one. */
export function classOf(prototype: object): (new () => object) | undefined {
  const type = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
  return typeof type === 'function' && type.prototype === prototype ? type : undefined;
}

function runtimeName(type: new () => object): string | undefined {
  if (portableClassName(type)) return undefined;
  if (Reflect.get(Intl, type.name) === type) return `Intl.${type.name}`;
  if (isNative(type) || isGlobalFunction(type)) return type.name || 'native object';
  indexRuntime();
  const module = referenceTo(type)?.module ?? ENGINE;
  return module === GLOBALS || module.startsWith('node:') ? type.name : undefined;
}

function iteratorName(prototype: object): string | undefined {
  const next = Object.getOwnPropertyDescriptor(prototype, 'next')?.value;
  return typeof next === 'function' && isNative(next) ? 'iterator' : undefined;
}

function hasPrivateFields(type: object): boolean {
  const source = sourceOf(type);
  if (LOWERED_PRIVATE_FIELD.test(source)) return true;
  return source.includes('#') && Boolean(syntaxOf(source)?.classSyntax?.hasPrivateMembers);
}

export function refuseRuntimeObject(name: string): Refusal {
  const advice =
    name === 'Promise'
      ? 'Await it, and use its result.'
      : name === 'iterator'
        ? 'Spread it into an array first.'
        : 'Its state belongs to this thread. Make it inside the task: mapPartitions and foreachPartition can do so once a partition.';
  return new Refusal({ what: withArticle(name), advice });
}
