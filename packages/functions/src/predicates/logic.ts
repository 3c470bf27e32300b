/** Comparisons and logical operators. They are macros, as the planner has a node for each. */
import type { ComparisonOperator, Example, MacroDefinition } from '../definition';

export const LEFT_AND_RIGHT = [{ name: 'left' }, { name: 'right' }];

/** Names a column as `(left operator right)`. */
export function infix(operator: string): (args: readonly string[]) => string {
  return (args) => `(${args.join(` ${operator} `)})`;
}

function comparison(
  operator: ComparisonOperator,
  description: string,
  example: Example,
): MacroDefinition {
  return {
    kind: 'macro',
    name: operator,
    parameters: LEFT_AND_RIGHT,
    description,
    examples: [example],
    display: infix(operator),
    expand: ([left, right], builder) => builder.compare(operator, left, right),
  };
}

/** Spark nests a chain of ANDs or ORs to the left. */
function chain(operator: string): (args: readonly string[]) => string {
  return ([first, ...rest]) =>
    '('.repeat(rest.length) + first + rest.map((next) => ` ${operator} ${next})`).join('');
}

export const logicFunctions: readonly MacroDefinition[] = [
  {
    ...comparison('=', 'Whether two values are equal. NaN equals NaN.', {
      sql: '4 = 4.0',
      result: 'true',
    }),
    aliases: ['=='],
  },
  comparison('<=>', 'Like `=`, but never null: two nulls are equal.', {
    sql: '4 <=> NULL',
    result: 'false',
  }),
  comparison('<', 'Whether `left` sorts before `right`.', { sql: "'Z' < 'a'", result: 'true' }),
  comparison('<=', 'Whether `left` is at most `right`.', { sql: '5 <= 4', result: 'false' }),
  comparison('>', 'Whether `left` sorts after `right`.', { sql: '5 > 4', result: 'true' }),
  comparison('>=', 'Whether `left` is at least `right`.', { sql: '4 >= 4', result: 'true' }),
  {
    kind: 'macro',
    name: 'equal_null',
    parameters: LEFT_AND_RIGHT,
    description: 'The same as `left <=> right`.',
    examples: [{ sql: 'equal_null(NULL, 7)', result: 'false' }],
    expand: ([left, right], builder) => builder.compare('<=>', left, right),
  },
  {
    kind: 'macro',
    name: 'and',
    parameters: [{ name: 'left' }, { name: 'right', variadic: true }],
    description: 'False if either side is false, else null if either is null, else true.',
    examples: [{ sql: 'NULL AND 1 > 2', result: 'false' }],
    display: chain('AND'),
    expand: (args, builder) => builder.and(...args),
  },
  {
    kind: 'macro',
    name: 'or',
    parameters: [{ name: 'left' }, { name: 'right', variadic: true }],
    description: 'True if either side is true, else null if either is null, else false.',
    examples: [{ sql: 'NULL OR 1 < 2', result: 'true' }],
    display: chain('OR'),
    expand: (args, builder) => builder.or(...args),
  },
  {
    kind: 'macro',
    name: 'not',
    aliases: ['!'],
    parameters: [{ name: 'condition' }],
    description: 'The opposite of a condition. Null stays null.',
    examples: [{ sql: 'NOT 1 > 2', result: 'true' }],
    display: ([condition]) => `(NOT ${condition})`,
    expand: ([condition], builder) => builder.not(condition),
  },
  {
    kind: 'macro',
    name: 'isnull',
    parameters: [{ name: 'value' }],
    description: 'Whether a value is null.',
    examples: [{ sql: "isnull('')", result: 'false' }],
    display: ([value]) => `(${value} IS NULL)`,
    expand: ([value], builder) => builder.isNull(value),
  },
  {
    kind: 'macro',
    name: 'isnotnull',
    parameters: [{ name: 'value' }],
    description: 'Whether a value is not null.',
    examples: [{ sql: "isnotnull('')", result: 'true' }],
    display: ([value]) => `(${value} IS NOT NULL)`,
    expand: ([value], builder) => builder.not(builder.isNull(value)),
  },
  {
    kind: 'macro',
    name: 'in',
    parameters: [{ name: 'value' }, { name: 'candidates', variadic: true, optional: true }],
    description: 'Whether a value equals any candidate. Null if none does and one is null.',
    examples: [{ sql: '30 IN (10, 20, 30)', result: 'true' }],
    display: ([value, ...list]) => `(${value} IN (${list.join(', ')}))`,
    expand: ([value, ...list], builder) => builder.isIn(value, list),
  },
  {
    kind: 'macro',
    name: 'between',
    parameters: [{ name: 'input' }, { name: 'lower' }, { name: 'upper' }],
    description: 'Whether a value lies in a range, both ends included.',
    examples: [{ sql: '9 BETWEEN 1 AND 9', result: 'true' }],
    expand: ([value, low, high], builder) =>
      builder.and(builder.compare('>=', value, low), builder.compare('<=', value, high)),
  },
];
