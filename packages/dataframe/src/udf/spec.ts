/** What the engine knows of a user's function, beside its code. */
import { didYouMean, SparkError } from '@firesteel/base';
import type { DataType } from '@firesteel/columnar';
import type { Description, FunctionDefinition, UserCode } from '@firesteel/functions';

/** Plain data, so that tasks can be handed it. */
export interface UserSpec {
  readonly id: string;
  readonly name: string;
  /** Where the user defined it, such as `udf at app.ts:3:14`. */
  readonly site?: string;
  /** For a table function, the struct of one row. */
  readonly returns: DataType;
  /** All arguments, or those of these names, or those at these places, keep every digit. */
  readonly exact: boolean | readonly (string | number)[];
  /** Present for an async function. */
  readonly concurrency?: number;
  readonly nondeterministic?: boolean;
}

let lastId = 0;

export function newId(): string {
  return `udf#${++lastId}`;
}

export function isExactAt({ exact }: UserSpec, place: number): boolean {
  return typeof exact === 'boolean' ? exact : exact.includes(place);
}

/** The spec of one call, in which the names that `exact` lists have become places. */
function specOfCall(spec: UserSpec, names: readonly (string | undefined)[]): UserSpec {
  const { exact, name } = spec;
  if (typeof exact === 'boolean') return spec;
  const missing = exact.find((each) => !names.includes(each as string));
  if (missing !== undefined) {
    const known = names.filter((each) => each !== undefined);
    throw new SparkError(
      'UNRESOLVED_COLUMN.WITH_SUGGESTION',
      `\`exact\` names \`${missing}\`, which is no argument of this call of \`${name}\`.${didYouMean(String(missing), known)}`,
    );
  }
  const places = names.flatMap((each, place) => (exact.includes(each!) ? [place] : []));
  return { ...spec, id: `${spec.id}:${places.join(':')}`, exact: places };
}

/** The members that all users' definitions have. `define` makes the definition for another spec. */
export function describe(
  spec: UserSpec,
  define: (spec: UserSpec) => FunctionDefinition,
  traits: Pick<UserCode, 'givesRows' | 'overNoRows'> = {},
): Description {
  const { id, name, concurrency } = spec;
  return {
    name,
    parameters: [{ name: 'argument', optional: true, variadic: true }],
    description: `A user's function${spec.site ? `, from ${spec.site}` : ''}.`,
    examples: [],
    display: (args) => `${name}(${args.join(', ')})`,
    user: { ...traits, id, concurrency, forArguments: (names) => define(specOfCall(spec, names)) },
  };
}
