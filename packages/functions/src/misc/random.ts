/** Random strings and orders. */
import {
  BIGINT,
  INT,
  STRING,
  type DataType,
  type Exact,
  type ListValue,
  type Value,
} from '@firesteel/columnar';
import { scalar, type TypedParameter } from '../binding/declare';
import {
  checkArguments,
  displayFirst,
  expectAtLeast,
  type Documentation,
} from '../binding/parameters';
import { AN_ARRAY } from '../collections/elements';
import type { Argument, FunctionDefinition } from '../definition';
import { seedOrNew } from '../math/random';
import { XorShiftRandom } from '../math/xor-shift';
import { addExact } from '../numbers/exact';
import { checkLength } from '../strings/joining';
import { MersenneTwister } from './mersenne-twister';

interface RandomDeclaration extends Documentation {
  readonly parameters: readonly TypedParameter[];
  readonly display?: FunctionDefinition['display'];
  readonly bind: (
    seed: Exact,
    args: readonly Argument[],
  ) => { returns: DataType; run: (value: never) => Value; takesNulls?: boolean };
}

/** A macro that settles the optional last argument, the seed, and the function that it calls. */
function seeded({ parameters, bind, ...declaration }: RandomDeclaration): FunctionDefinition[] {
  const { name } = declaration;
  const internal = scalar({
    name: `seeded_${name}`,
    internal: true,
    parameters: [...parameters, { name: 'seed', type: BIGINT, constant: true }],
    description: declaration.description,
    examples: [],
    nondeterministic: true,
    bind({ args, environment }) {
      const seed = args[parameters.length].constant?.value as Exact;
      return bind(addExact(seed, environment.partition), args);
    },
  });
  const visible: FunctionDefinition = {
    ...declaration,
    kind: 'macro',
    parameters: [...parameters, { name: 'seed', optional: true, constant: true }],
    expand(args, builder) {
      const own = args.slice(0, parameters.length);
      checkArguments(
        name,
        own,
        parameters.map(({ type }) => type),
        builder,
      );
      const seed = seedOrNew(name, args[parameters.length], builder);
      return builder.call(internal.name, ...own, seed);
    },
  };
  return [visible, internal];
}

const ALPHABET = '0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ';

function randomText(random: XorShiftRandom, length: number): string {
  checkLength('randstr', length);
  let text = '';
  while (text.length < length) text += ALPHABET[Math.abs(random.nextWord() % ALPHABET.length)];
  return text;
}

function randomUuid(random: MersenneTwister): string {
  const words = [
    random.nextWord(),
    (random.nextWord() & 0xffff0fff) | 0x4000,
    (random.nextWord() & 0x3fffffff) | 0x80000000,
    random.nextWord(),
  ];
  const digits = words.map((word) => (word >>> 0).toString(16).padStart(8, '0')).join('');
  return digits.replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}

function shuffled(random: MersenneTwister, list: ListValue): Value {
  const result = [...list];
  for (let last = 0; last < result.length; last++) {
    const other = random.nextInt(last + 1);
    [result[last], result[other]] = [result[other], result[last]];
  }
  return result;
}

export const randomValueFunctions: readonly FunctionDefinition[] = [
  ...seeded({
    name: 'randstr',
    parameters: [{ name: 'length', type: INT, constant: true }],
    description: 'A random string of letters and digits. It is not fit for secrets.',
    examples: [{ sql: 'randstr(5, 1)', result: 'fYxVf' }],
    bind(seed, [{ constant }]) {
      const random = new XorShiftRandom(seed);
      if (constant?.value) expectAtLeast('randstr', 'length', constant.value, 0);
      const run = (length: number | null): string => randomText(random, length ?? 0);
      return { returns: STRING, run, takesNulls: true };
    },
  }),
  ...seeded({
    name: 'uuid',
    parameters: [],
    description: 'A random UUID of version 4. It is not fit for secrets.',
    examples: [{ sql: 'length(uuid())', result: '36' }],
    display: displayFirst(0),
    bind(seed) {
      const random = new MersenneTwister(seed);
      return { returns: STRING, run: () => randomUuid(random) };
    },
  }),
  ...seeded({
    name: 'shuffle',
    parameters: [AN_ARRAY],
    description: "An array's elements in a random order.",
    examples: [{ sql: 'sort_array(shuffle(array(9, 7, 8)))', result: '[7, 8, 9]' }],
    display: displayFirst(1),
    bind(seed, [{ type }]) {
      const random = new MersenneTwister(seed);
      return { returns: type, run: (list: ListValue) => shuffled(random, list) };
    },
  }),
];
