/** The checks that INSERT makes of a table's columns. The last argument is the column's name. */
import { SparkError } from '@firesteel/base';
import { INT, STRING, type Value } from '@firesteel/columnar';
import { scalar } from '../binding/declare';
import { quoted } from '../binding/errors';
import type { ScalarDefinition } from '../definition';

function requireValue(value: Value, column: string): Value {
  if (value !== null) return value;
  throw new SparkError('NOT_NULL_ASSERT_VIOLATION', `The column \`${column}\` cannot be null.`);
}

function requireLength(text: string, limit: number, column: string): string {
  if (text.length <= limit) return text;
  const characters = [...text];
  if (characters.slice(limit).every((it) => it === ' ')) return characters.slice(0, limit).join('');
  throw new SparkError(
    'EXCEED_LIMIT_LENGTH',
    `The column \`${column}\` holds at most ${limit} characters, and ${quoted(text)} has more.`,
  );
}

export const constraintFunctions: readonly ScalarDefinition[] = [
  {
    kind: 'scalar',
    name: 'require_value',
    parameters: [{ name: 'value' }, { name: 'column' }],
    description: 'The value, or an error if it is null.',
    examples: [],
    internal: true,
    bind: ([{ type }]) => ({
      inputs: [type, STRING],
      returns: type,
      run: requireValue,
      takesNulls: true,
      neverNull: true,
    }),
  },
  scalar({
    name: 'require_length',
    parameters: [
      { name: 'text', type: STRING },
      { name: 'limit', type: INT },
      { name: 'column', type: STRING },
    ],
    description: 'The text less any spaces past the limit, or an error if it is still too long.',
    examples: [],
    internal: true,
    returns: STRING,
    run: requireLength,
  }),
];
