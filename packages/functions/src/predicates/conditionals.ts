/** Functions that choose among their arguments. */
import { comparatorFor, DOUBLE, FLOAT, INT, VOID, type Value } from '@firesteel/columnar';
import { expectCommonType, expectOrderable, expectTypes } from '../binding/declare';
import { commonType } from '../coercion/common-type';
import type { FunctionDefinition, ScalarDefinition } from '../definition';

function extreme(name: string, sign: number): Omit<ScalarDefinition, 'description' | 'examples'> {
  return {
    kind: 'scalar',
    name,
    parameters: [{ name: 'first' }, { name: 'others', variadic: true }],
    bind(args) {
      const types = args.map(({ type }) => type);
      const type = expectCommonType(name, types, { promoteStrings: false });
      expectOrderable(name, type);
      const compare = comparatorFor(type);
      const better = (best: Value, next: Value): Value =>
        next !== null && (best === null || compare(next, best) * sign > 0) ? next : best;
      return {
        inputs: args.map(() => type),
        returns: type,
        run: args.length === 2 ? better : (...values: Value[]) => values.reduce(better),
        takesNulls: true,
        infallible: true,
      };
    },
  };
}

/** For an argument that a macro uses twice, and that must not be computed twice. */
const withValue: ScalarDefinition = {
  kind: 'scalar',
  name: 'with_value',
  parameters: [{ name: 'value' }, { name: 'use', lambda: ([{ type }]) => [type] }],
  description: 'Applies a lambda to a value.',
  examples: [],
  internal: true,
  bind: ([value, use]) => ({
    inputs: [value.type, use.type],
    returns: use.type,
    run: (shared: Value, body: (shared: Value) => Value) => body(shared),
    takesNulls: true,
  }),
};

export const conditionalFunctions: readonly FunctionDefinition[] = [
  withValue,
  {
    kind: 'macro',
    name: 'if',
    parameters: [{ name: 'condition' }, { name: 'then' }, { name: 'otherwise' }],
    description: '`then` if the condition is true, and `otherwise` if it is false or null.',
    examples: [{ sql: "if(3 > 8, 'high', 'low')", result: 'low' }],
    display: (args) => `(IF(${args.join(', ')}))`,
    expand: ([condition, then, otherwise], builder) => builder.when([[condition, then]], otherwise),
  },
  {
    kind: 'macro',
    name: 'coalesce',
    parameters: [{ name: 'values', variadic: true }],
    description: 'The first argument that is not null. Later ones are not evaluated.',
    examples: [{ sql: 'coalesce(NULL, 6, 1 div 0)', result: '6' }],
    expand: (args, builder) => builder.coalesce(...args),
  },
  {
    kind: 'macro',
    name: 'nvl',
    aliases: ['ifnull'],
    parameters: [{ name: 'value' }, { name: 'fallback' }],
    description: '`value`, or `fallback` if it is null.',
    examples: [{ sql: "nvl(NULL, 'none')", result: 'none' }],
    expand: (args, builder) => builder.coalesce(...args),
  },
  {
    kind: 'macro',
    name: 'nvl2',
    parameters: [{ name: 'value' }, { name: 'present' }, { name: 'absent' }],
    description: '`absent` if `value` is null, and `present` if it is not.',
    examples: [{ sql: "nvl2(0, 'set', 'unset')", result: 'set' }],
    expand: ([value, present, absent], builder) =>
      builder.when([[builder.not(builder.isNull(value)), present]], absent),
  },
  {
    kind: 'macro',
    name: 'nullif',
    parameters: [{ name: 'value' }, { name: 'unwanted' }],
    description: '`value`, or null if it equals `unwanted`.',
    examples: [{ sql: "nullif('n/a', 'n/a') IS NULL", result: 'true' }],
    expand: ([value, unwanted], builder) =>
      builder.when([[builder.compare('=', value, unwanted), builder.literal(VOID, null)]], value),
  },
  {
    kind: 'macro',
    name: 'nullifzero',
    parameters: [{ name: 'value' }],
    description: '`value`, or null if it is zero.',
    examples: [{ sql: '12 / nullifzero(0) IS NULL', result: 'true' }],
    expand: ([value], builder) => builder.call('nullif', value, builder.literal(INT, 0)),
  },
  {
    kind: 'macro',
    name: 'zeroifnull',
    parameters: [{ name: 'value' }],
    description: '`value`, or zero if it is null.',
    examples: [{ sql: '12 + zeroifnull(NULL)', result: '12' }],
    expand: ([value], builder) => builder.coalesce(value, builder.literal(INT, 0)),
  },
  {
    kind: 'macro',
    name: 'nanvl',
    parameters: [{ name: 'value' }, { name: 'fallback' }],
    description: '`value`, or `fallback` if it is NaN.',
    examples: [{ sql: 'nanvl(sqrt(-1), 0)', result: '0.0' }],
    expand(args, builder) {
      const typed = args.map((each) => ({ type: builder.typeOf(each) }));
      expectTypes('nanvl', typed, [DOUBLE]);
      const isFloat = commonType(typed.map(({ type }) => type))?.kind === 'float';
      const [value, fallback] = args.map((each) => builder.cast(each, isFloat ? FLOAT : DOUBLE));
      return builder.when([[builder.call('isnan', value), fallback]], value);
    },
  },
  {
    ...extreme('greatest', 1),
    description: 'The greatest of the arguments that are not null.',
    examples: [{ sql: 'greatest(3, NULL, 11, 7)', result: '11' }],
  },
  {
    ...extreme('least', -1),
    description: 'The least of the arguments that are not null.',
    examples: [{ sql: 'least(3, NULL, 11, 7)', result: '3' }],
  },
];
