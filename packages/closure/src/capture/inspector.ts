import type { Runtime, Session } from 'node:inspector';
import { createRequire } from 'node:module';
import { SparkError } from '@firesteel/base';

export interface Scope {
  /** V8's name for the kind of scope: `Module`, `Script`, `Block`, `Closure (name)`, `Global`... */
  readonly description: string;
  readonly variables: Record<string, unknown>;
}

/** What only V8 knows about a function. */
export interface FunctionInternals {
  readonly scriptId: string;
  /** Where its parameters start, counted from 0. */
  readonly line: number;
  readonly column: number;
  /** From the innermost outwards. */
  readonly scopes: readonly Scope[];
  /** The values of a class's static `#private` fields. */
  readonly privateFields: ReadonlyMap<string, unknown>;
}

/** The inspector speaks of values by id. They cross to and from real values through this object. */
const exchange: { value?: unknown } = {};
const OBJECT_GROUP = 'firesteel';
let connection: { readonly session: Session; readonly exchangeId: string } | undefined;

/** A session within this thread: no port is opened, and its calls answer at once. */
export function inspectorSession(): Session {
  return (connection ??= connect()).session;
}

function connect(): { session: Session; exchangeId: string } {
  const key = 'firesteel.inspector.exchange';
  try {
    const inspector = createRequire(process.execPath)('node:inspector');
    const session: Session = new inspector.Session();
    session.connect();
    Reflect.set(globalThis, key, exchange);
    const { result } = post<Runtime.EvaluateReturnType>(session, 'Runtime.evaluate', {
      expression: `globalThis['${key}']`,
    });
    return { session, exchangeId: result.objectId! };
  } catch (cause) {
    throw new SparkError(
      'UNSUPPORTED_FEATURE.NO_INSPECTOR',
      "Sending a function to a worker needs `node:inspector`, which this runtime lacks or forbids. Run on Node without its permission model, or use DataFrames and SQL, which don't need it.",
      { cause },
    );
  } finally {
    Reflect.deleteProperty(globalThis, key);
  }
}

export function post<Result>(session: Session, method: string, parameters: object = {}): Result {
  let answer: { error: Error | null; result?: object } | undefined;
  session.post(method, parameters, (error, result) => (answer = { error, result }));
  if (answer?.error) throw answer.error;
  return answer?.result as Result;
}

/** Returns nothing for a function that has no source. */
export function inspectFunction(fn: object): FunctionInternals | undefined {
  return withHiddenProperties(fn, (internal, privateFields) => {
    const location = internal.get('[[FunctionLocation]]')?.value;
    const scopes = internal.get('[[Scopes]]');
    if (!location || !scopes) return undefined;
    return {
      scriptId: location.scriptId,
      line: location.lineNumber,
      column: location.columnNumber,
      scopes: Array.from(
        realValue(scopes) as ArrayLike<{ description: string; object: Scope['variables'] }>,
        ({ description, object }) => ({ description, variables: object }),
      ),
      privateFields: new Map([...privateFields].map(([name, value]) => [name, realValue(value)])),
    };
  });
}

/** What `bind` was called with, if that is how the function was made. */
export function inspectBinding(
  fn: object,
): [target: object, self: unknown, ...args: unknown[]] | undefined {
  return withHiddenProperties(fn, (internal) => {
    if (!internal.has('[[TargetFunction]]')) return undefined;
    const read = (name: string): unknown => realValue(internal.get(name)!);
    const args = Array.from(read('[[BoundArgs]]') as unknown[]);
    return [read('[[TargetFunction]]') as object, read('[[BoundThis]]'), ...args];
  });
}

/** What a `WeakMap` or `WeakSet` holds. */
export function inspectEntries(collection: object): { key?: unknown; value: unknown }[] {
  return withHiddenProperties(collection, (internal) =>
    Array.from(realValue(internal.get('[[Entries]]')!) as { value: unknown }[]),
  );
}

type RemoteProperties = Map<string, Runtime.RemoteObject>;

/** The remote objects are valid only until `read` returns. */
function withHiddenProperties<Result>(
  value: object,
  read: (internal: RemoteProperties, privateFields: RemoteProperties) => Result,
): Result {
  const session = inspectorSession();
  const byName = (list: Runtime.InternalPropertyDescriptor[] = []): RemoteProperties =>
    new Map(list.flatMap(({ name, value }) => (value ? [[name, value]] : [])));
  try {
    exchange.value = value;
    const { objectId } = callOnExchange('function () { return this.value; }');
    const { internalProperties, privateProperties } = post<
      Record<string, Runtime.InternalPropertyDescriptor[] | undefined>
    >(session, 'Runtime.getProperties', { objectId, ownProperties: true });
    return read(byName(internalProperties), byName(privateProperties));
  } finally {
    exchange.value = undefined;
    post(session, 'Runtime.releaseObjectGroup', { objectGroup: OBJECT_GROUP });
  }
}

function realValue({ objectId, value, unserializableValue }: Runtime.RemoteObject): unknown {
  callOnExchange('function (value) { this.value = value; }', [
    { objectId, value, unserializableValue },
  ]);
  return exchange.value;
}

function callOnExchange(source: string, args: Runtime.CallArgument[] = []): Runtime.RemoteObject {
  const { session, exchangeId } = connection!;
  return post<Runtime.CallFunctionOnReturnType>(session, 'Runtime.callFunctionOn', {
    objectId: exchangeId,
    functionDeclaration: source,
    arguments: args,
    objectGroup: OBJECT_GROUP,
  }).result;
}
