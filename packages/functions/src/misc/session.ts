/** Facts about the session, the task and the query, and errors on demand. */
import { SparkError } from '@firesteel/base';
import { BIGINT, BOOLEAN, INT, STRING, typeName, VOID } from '@firesteel/columnar';
import { expectStrictly, scalar } from '../binding/declare';
import type { Documentation } from '../binding/parameters';
import type { Environment, FunctionDefinition } from '../definition';
import { addExact, multiplyExact } from '../numbers/exact';

/** The release of Spark whose behaviour the functions follow. */
const SPARK_RELEASE = '4.3.0';
const ROWS_PER_PARTITION = 2 ** 33;

function fact(
  read: (environment: Environment) => string,
  documentation: Documentation,
): FunctionDefinition {
  return {
    ...documentation,
    kind: 'macro',
    parameters: [],
    expand: (_, builder) => builder.literal(STRING, read(builder.environment)),
  };
}

function raise(message: string | null): never {
  throw new SparkError('USER_RAISED_EXCEPTION', message ?? 'null');
}

export const sessionFunctions: readonly FunctionDefinition[] = [
  fact(() => 'spark_catalog', {
    name: 'current_catalog',
    description: 'The name of the catalog, of which there is one.',
    examples: [{ sql: 'current_catalog()', result: 'spark_catalog' }],
  }),
  {
    ...fact(({ database }) => database, {
      name: 'current_schema',
      aliases: ['current_database'],
      description: 'The database that `USE` chose.',
      examples: [{ sql: 'current_schema()', result: 'default' }],
    }),
    display: () => 'current_schema()',
  },
  fact(({ user }) => user, {
    name: 'current_user',
    aliases: ['user', 'session_user'],
    description: "The operating system's name for the user who runs the program.",
    examples: [{ sql: 'current_user() IS NOT NULL', result: 'true' }],
  }),
  fact(() => `${SPARK_RELEASE} firesteel`, {
    name: 'version',
    description: 'The release of Spark whose SQL this follows, and the name of the engine.',
    examples: [{ sql: 'version()', result: `${SPARK_RELEASE} firesteel` }],
  }),
  {
    kind: 'macro',
    name: 'typeof',
    parameters: [{ name: 'expr' }],
    description: "The name of the argument's type. The argument is not evaluated.",
    examples: [{ sql: 'typeof(array(2.50))', result: 'array<decimal(3,2)>' }],
    expand: ([value], builder) => builder.literal(STRING, typeName(builder.typeOf(value))),
  },
  scalar({
    name: 'spark_partition_id',
    parameters: [],
    description: "The number of the row's partition, from 0.",
    examples: [{ sql: 'SELECT spark_partition_id() FROM range(0, 2, 1, 2)', result: '0\n1' }],
    nondeterministic: true,
    display: () => 'SPARK_PARTITION_ID()',
    bind: ({ environment }) => ({
      returns: INT,
      run: () => environment.partition,
      infallible: true,
    }),
  }),
  scalar({
    name: 'input_file_name',
    parameters: [],
    description: "The URL of the file that the row was read from, or '' if it was read from none.",
    examples: [{ sql: 'length(input_file_name())', result: '0' }],
    // Over files, the optimizer puts a column of the scan in its place.
    nondeterministic: true,
    bind: () => ({ returns: STRING, run: () => '', infallible: true }),
  }),
  scalar({
    name: 'monotonically_increasing_id',
    parameters: [],
    description: "A unique, rising number: the partition's times 2^33, plus the row's place in it.",
    examples: [
      {
        sql: 'SELECT monotonically_increasing_id() FROM range(0, 2, 1, 2)',
        result: '0\n8589934592',
      },
    ],
    nondeterministic: true,
    bind({ environment }) {
      const first = multiplyExact(environment.partition, ROWS_PER_PARTITION);
      let row = 0;
      return { returns: BIGINT, run: () => addExact(first, row++), infallible: true };
    },
  }),
  scalar({
    name: 'raise_error',
    parameters: [{ name: 'message', type: STRING }],
    description: 'Fails the query with `USER_RAISED_EXCEPTION` and this message.',
    examples: [{ sql: "if(2 > 1, 'in order', raise_error('out of order'))", result: 'in order' }],
    display: ([message]) => `raise_error(USER_RAISED_EXCEPTION, map(errorMessage, ${message}))`,
    returns: VOID,
    run: raise,
    takesNulls: true,
  }),
  {
    kind: 'macro',
    name: 'assert_true',
    parameters: [{ name: 'expr' }, { name: 'message', optional: true }],
    description: 'Null if the condition is true. Otherwise it fails as `raise_error` does.',
    examples: [{ sql: "assert_true(2 > 1, 'out of order')", result: 'NULL' }],
    display: ([condition, message = `'${condition}' is not true!`]) =>
      `assert_true(${condition}, ${message})`,
    expand([condition, message], builder) {
      expectStrictly('assert_true', 0, builder.typeOf(condition), BOOLEAN);
      const usual = builder.literal(STRING, 'The condition of `assert_true` is not true.');
      const holds = builder.cast(condition, BOOLEAN);
      return builder.when(
        [[holds, builder.literal(VOID, null)]],
        builder.call('raise_error', message ?? usual),
      );
    },
  },
];
