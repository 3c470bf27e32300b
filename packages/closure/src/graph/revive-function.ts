import { runInThisContext } from 'node:vm';
import { adopt, identified, isOriginal } from '../identities';
import type { Revival } from './revival';

/** Stands where a source map's URL would, and so marks the scripts that are compiled here. */
export const REVIVED_MARK = 'firesteel:revived';

type SetVariables = (values: unknown[]) => void;
/** Gives a function, or an object whose one property is a method, and the way to set its variables. */
type Factory = (...definitionValues: unknown[]) => [object, SetVariables];

type Inputs = [
  code: string,
  file: string,
  lineOffset: number,
  columnOffset: number,
  name: string,
  classId: string | undefined,
  /** Grows each time that a class is captured in the thread that defined it. */
  version: number,
  ...definitionValues: unknown[],
];

const MOST_FACTORIES = 2000;
/** Kept so that the next task's copy of a function starts with the machine code of the last. */
const factories = new Map<string, Factory>();
const versions = new WeakMap<object, number>();
const setters = new WeakMap<object, SetVariables>();

export function reviveFunction(inputs: Inputs, revival: Revival): object {
  const [code, file, lineOffset, columnOffset, name, classId, version, ...definitionValues] =
    inputs;
  const known = classId === undefined ? undefined : identified<object>(classId);
  if (known) {
    // A task's variables always apply. Those that come with records apply only if they are newer.
    const newest = versions.get(known) ?? 0;
    if (isOriginal(known) || (!revival.canWait && version <= newest)) revival.untouched.add(known);
    versions.set(known, Math.max(newest, version));
    return known;
  }
  const [made, setter] = compile(code, file, lineOffset, columnOffset)(...definitionValues);
  const revived = typeof made === 'function' ? made : onlyMethod(made);
  if (typeof Reflect.get(revived, 'name') === 'string') {
    Object.defineProperty(revived, 'name', { value: name });
  }
  setters.set(revived, setter);
  if (classId === undefined) return revived;
  versions.set(revived, version);
  return adopt(classId, revived);
}

export function setVariables(revived: object, values: unknown[]): void {
  setters.get(revived)!(values);
}

/** The code is compiled at its original's file, line and column, so stacks point at the original. */
function compile(
  code: string,
  filename: string,
  lineOffset: number,
  columnOffset: number,
): Factory {
  const key = `${filename}:${lineOffset}:${columnOffset}:${code}`;
  let factory = factories.get(key);
  if (!factory) {
    const marked = `${code}\n//# sourceMappingURL=${REVIVED_MARK}`;
    factory = runInThisContext(marked, { filename, lineOffset, columnOffset }) as Factory;
    if (factories.size >= MOST_FACTORIES) factories.delete(factories.keys().next().value!);
    factories.set(key, factory);
  }
  return factory;
}

function onlyMethod(holder: object): object {
  const { value, get, set } = Object.getOwnPropertyDescriptor(holder, Reflect.ownKeys(holder)[0])!;
  return value ?? get ?? set;
}
