import type { DataType, Value } from '@firesteel/columnar';
import { expectTypes, type TypedParameter } from '../binding/declare';
import { constantAs } from '../binding/parameters';
import type { Expected } from '../coercion/implicit';
import type {
  AggregateBinding,
  AggregateDefinition,
  CallClauses,
  Environment,
} from '../definition';

export interface AggregateContext {
  readonly name: string;
  /** The arguments' types after implicit casts, and then those of the WITHIN GROUP keys. */
  readonly inputs: readonly DataType[];
  /** The value of each argument that is constant, after its cast. */
  readonly constants: readonly (Value | undefined)[];
  readonly clauses: CallClauses;
  readonly environment: Environment;
}

/** `inputs` is needed only to cast further than the parameters' types do. */
export type Aggregation = Omit<AggregateBinding, 'inputs'> & Partial<AggregateBinding>;

interface AggregateDeclaration extends Omit<AggregateDefinition, 'kind' | 'bind'> {
  readonly parameters: readonly TypedParameter[];
  /** What the keys of WITHIN GROUP may be. */
  readonly keys?: Expected;
  readonly bind: (context: AggregateContext) => Aggregation;
}

/** Defines an aggregate function whose parameters each have a type, or a choice of types. */
export function aggregate(declaration: AggregateDeclaration): AggregateDefinition {
  const { name, parameters, keys = 'any' } = declaration;
  return {
    ...declaration,
    kind: 'aggregate',
    bind(args, environment, clauses) {
      const count = args.length - (clauses.withinGroup?.length ?? 0);
      const expected = parameters.slice(0, count).map((parameter) => parameter.type);
      const inputs = expectTypes(name, args, count < args.length ? [...expected, keys] : expected);
      const constants = parameters.slice(0, count).map((parameter, i) => {
        return parameter.constant ? constantAs(args[i], inputs[i], environment) : undefined;
      });
      return { inputs, ...declaration.bind({ name, inputs, constants, clauses, environment }) };
    },
  };
}

/** A query over the given values of a column `x`, or of columns `x` and `y`, for an example. */
export function over(call: string, rows: string): string {
  const columns = rows.startsWith('(') ? 'x, y' : 'x';
  return `SELECT ${call} FROM VALUES ${rows} AS t(${columns})`;
}
