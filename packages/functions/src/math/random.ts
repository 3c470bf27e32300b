/**
 * Random numbers. A call with no seed gets one when it is analysed, so that a task that runs again
 * gives the same rows.
 */
import { BIGINT, DOUBLE, FLOAT, INT, isFloating, type Exact } from '@firesteel/columnar';
import { expectStrictly, scalar } from '../binding/declare';
import { commonType } from '../coercion/common-type';
import type { Example, ExpressionBuilder, FunctionDefinition } from '../definition';
import { addExact } from '../numbers/exact';
import { XorShiftRandom } from './xor-shift';

const SEED = { name: 'seed', optional: true, constant: true };

/** The seed that a call gave, or a new one. */
export function seedOrNew<E>(name: string, seed: E | undefined, builder: ExpressionBuilder<E>): E {
  if (seed === undefined) return builder.literal(BIGINT, Math.floor(Math.random() * 2 ** 52));
  expectStrictly(name, 0, builder.typeOf(seed), [INT, BIGINT]);
  return builder.literal(BIGINT, builder.constantOf(seed)?.value ?? 0);
}

function distribution(
  name: string,
  draw: (random: XorShiftRandom) => number,
  description: string,
  example: Example,
): FunctionDefinition[] {
  const seeded = scalar({
    name: `seeded_${name}`,
    parameters: [{ name: 'seed', type: BIGINT, constant: true }],
    description,
    examples: [],
    internal: true,
    nondeterministic: true,
    bind({ args: [{ constant }], environment }) {
      const random = new XorShiftRandom(
        addExact((constant?.value ?? 0) as Exact, environment.partition),
      );
      return { returns: DOUBLE, run: () => draw(random), infallible: true };
    },
  });
  const visible: FunctionDefinition = {
    kind: 'macro',
    name,
    aliases: name === 'rand' ? ['random'] : [],
    parameters: [SEED],
    description: `${description} A seed gives the same numbers on the same partitions.`,
    examples: [example],
    display: (args) => `${name}(${args.join(', ')})`,
    expand: ([seed], builder) => builder.call(seeded.name, seedOrNew(name, seed, builder)),
  };
  return [visible, seeded];
}

export const randomFunctions: readonly FunctionDefinition[] = [
  ...distribution('rand', (random) => random.nextDouble(), 'A random number from 0 up to 1.', {
    sql: 'rand(42)',
    result: '0.619189370225301',
  }),
  ...distribution(
    'randn',
    (random) => random.nextGaussian(),
    'A random number from the standard normal distribution.',
    { sql: 'randn(42)', result: '2.384479054241165' },
  ),
  {
    kind: 'macro',
    name: 'uniform',
    parameters: [{ name: 'min', constant: true }, { name: 'max', constant: true }, SEED],
    description: 'A random number from `min` up to `max`, of their type.',
    examples: [{ sql: 'uniform(100, 200, 42)', result: '161' }],
    expand([min, max, seed], builder) {
      const types = [min, max].map((bound) => builder.typeOf(bound));
      types.forEach((type, index) => expectStrictly('uniform', index, type, 'numeric'));
      const [low, high] = [min, max].map((bound) => builder.cast(bound, DOUBLE));
      const fraction = builder.call('rand', seedOrNew('uniform', seed, builder));
      const offset = builder.call('*', builder.call('-', high, low), fraction);
      const value = builder.call('+', low, offset);
      if (types.some(({ kind }) => kind === 'double' || kind === 'void')) return value;
      return builder.cast(value, types.some(isFloating) ? FLOAT : (commonType(types) ?? DOUBLE));
    },
  },
];
