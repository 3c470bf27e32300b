import { SparkError } from '@firesteel/base';
import { identified } from '../identities';

type Inputs = [classId: string, name: string, cause: string, ...members: (string | symbol)[]];

const standIns = new WeakSet<object>();

/**
 * The prototype of records whose class could not be sent along with them. A thread that lacks the
 * class gets a stand-in: it can read the records' fields and pass them on, but not call a method.
 */
export function knownPrototype([classId, name, cause, ...members]: Inputs): object {
  const known = identified<{ prototype: object }>(classId);
  if (known) return known.prototype;
  const { prototype } = Object.defineProperty(class {}, 'name', { value: name });
  for (const member of new Set(members)) {
    if (member === 'constructor') continue;
    Object.defineProperty(prototype, member, {
      get() {
        throw new SparkError(
          'RECORD_NOT_SERIALIZABLE',
          `${name}.${String(member)} is not available, because the class could not follow its records: ${cause} Mention ${name} in this function, so that it travels with the task.`,
        );
      },
    });
  }
  standIns.add(prototype);
  return prototype;
}

export function isStandIn(prototype: object): boolean {
  return standIns.has(prototype);
}
