import { SparkError } from '@firesteel/base';
import type { DataType, StructType } from '@firesteel/columnar';
import type { ExpressionNode, Statement } from '@firesteel/planner';
import type { ParseOptions } from './arguments';
import { syntaxError } from './errors';
import { SqlGrammar } from './grammar/statements';
import { checkTree, limitError, LIMITS } from './limits';

export { parseName } from './names';

/** One statement, which may end in semicolons. */
export function parseStatement(text: string, options?: ParseOptions): Statement {
  return parse(text, options, (grammar) => grammar.wholeStatement());
}

/** One item of a select list: an expression, perhaps with an alias, or a star. */
export function parseExpression(text: string, options?: ParseOptions): ExpressionNode {
  return parse(text, options, (grammar) => grammar.namedExpression());
}

export function parseDataType(text: string): DataType {
  return parse(text, {}, (grammar) => grammar.dataType());
}

/** A type, or a list of columns such as `a INT, b STRING`, which is a struct. */
export function parseTypeOrSchema(text: string): DataType {
  try {
    return parse(text, {}, (grammar) => grammar.typeOrSchema());
  } catch (error) {
    // Spark reports why the text is not one type, which for a list of columns is its syntax.
    const isUnknownType = error instanceof SparkError && error.condition === 'UNSUPPORTED_DATATYPE';
    throw isUnknownType && /^\s*\S+\s+\w/.test(text)
      ? syntaxError(error.reason, error.position)
      : error;
  }
}

/** `a INT, b STRING` or `STRUCT<a: INT, b: STRING>`. */
export function parseSchema(text: string): StructType {
  const type = parse(text, {}, (grammar) => grammar.typeOrSchema());
  if (type.kind === 'struct') return type;
  throw new SparkError(
    'INVALID_SCHEMA.NON_STRUCT_TYPE',
    `'${text}' is a type, and a schema is needed: name the columns, as in 'id INT, name STRING'.`,
  );
}

/** Parsers are kept for the next call. `evaluateText` may parse too, which then takes another. */
const idle: SqlGrammar[] = [];

function parse<T extends object>(
  text: string,
  options: ParseOptions = {},
  rule: (grammar: SqlGrammar) => T,
): T {
  if (typeof text !== 'string') {
    throw new SparkError('NOT_STR', `SQL text must be a string, and this is ${typeof text}.`);
  }
  if (text.length > LIMITS.length) throw limitError('length');
  const grammar = idle.pop() ?? new SqlGrammar();
  try {
    const tree = grammar.read(text, options, () => rule(grammar));
    checkTree(tree);
    return tree;
  } catch (error) {
    // The limit on nesting fits Node's usual stack, but the caller may have left us less.
    throw error instanceof RangeError && /call stack/.test(error.message)
      ? limitError('nesting')
      : error;
  } finally {
    idle.push(grammar);
  }
}
