/** The queries behind `dropna`, `fillna` and `replace`. */
import { SparkError } from '@firesteel/base';
import { DOUBLE, INT, isFloating, isNumeric, type DataType } from '@firesteel/columnar';
import type {
  BySchemaNode,
  ExpressionNode,
  InputColumn,
  InputSchema,
  LiteralNode,
  QueryNode,
} from '@firesteel/planner';
import {
  expectCount,
  expectEntries,
  expectNames,
  expectString,
  isPlainObject,
  namedArguments,
  wrongArgument,
} from '../arguments';
import { aliasNode, balancedNode, callNode, literalNode, nameNode } from '../column/nodes';

type Build = BySchemaNode['build'];

function familyOf(type: DataType): string {
  return isNumeric(type) ? 'number' : type.kind;
}

function isMapping(value: unknown): boolean {
  return value instanceof Map || isPlainObject(value);
}

function columnNamed(name: string, schema: InputSchema): InputColumn {
  const column = schema.columnOf(nameNode(name));
  if (column) return column;
  const reason = `\`${name}\` is a field of a struct, and only whole columns can be changed here. Use withField.`;
  throw new SparkError('UNSUPPORTED_FEATURE.REPLACE_NESTED_COLUMN', reason);
}

function subsetOf(subset: unknown): (schema: InputSchema) => readonly InputColumn[] {
  const names = subset === undefined ? undefined : expectNames('subset', subset);
  return (schema) => names?.map((name) => columnNamed(name, schema)) ?? schema.columns;
}

function withChanges(
  input: QueryNode,
  { columns }: InputSchema,
  changes: readonly (readonly [InputColumn, ExpressionNode])[],
): QueryNode {
  const values = new Map(changes);
  const items = columns.map((column) => {
    const value = values.get(column);
    return value ? aliasNode(value, column.name) : column.node;
  });
  return { kind: 'select', input, items };
}

function isPresent(node: ExpressionNode, type: DataType): ExpressionNode {
  const isNotNull = callNode('isnotnull', node);
  return isFloating(type)
    ? callNode('and', isNotNull, callNode('not', callNode('isnan', node)))
    : isNotNull;
}

function atLeast(count: number, conditions: readonly ExpressionNode[]): ExpressionNode {
  if (count === 0 || count > conditions.length) return literalNode(count === 0);
  if (count === conditions.length) return balancedNode('and', conditions);
  if (count === 1) return balancedNode('or', conditions);
  const ones = conditions.map((operand): ExpressionNode => ({ kind: 'cast', operand, type: INT }));
  return callNode('>=', balancedNode('+', ones), literalNode(count));
}

export function dropMissing(input: QueryNode, args: readonly unknown[]): Build {
  const {
    how = 'any',
    thresh,
    subset,
  } = namedArguments('dropna', args, ['how', 'thresh', 'subset']);
  if (how !== 'any' && how !== 'all')
    throw wrongArgument('VALUE_NOT_ANY_OR_ALL', 'how', "'any' or 'all'", how);
  const least = thresh === undefined ? undefined : expectCount('thresh', thresh);
  const named = subset === undefined ? undefined : expectNames('subset', subset).map(nameNode);
  return (schema) => {
    const nodes = named ?? schema.columns.map(({ node }) => node);
    const conditions = nodes.map((node) => isPresent(node, schema.typeOf(node)));
    return {
      kind: 'filter',
      input,
      condition: atLeast(least ?? (how === 'any' ? nodes.length : 1), conditions),
    };
  };
}

function constantOf(name: string, value: unknown): LiteralNode {
  const node =
    value == null || Array.isArray(value) || isMapping(value) ? undefined : literalNode(value);
  if (node && node.type.kind !== 'struct') return node;
  throw wrongArgument(
    'NOT_BOOL_OR_DICT_OR_FLOAT_OR_INT_OR_STR',
    name,
    'a number, a string, a boolean or a Date',
    value,
  );
}

function filled(column: InputColumn, value: LiteralNode): [InputColumn, ExpressionNode] {
  const { node, type } = column;
  const present = isFloating(type)
    ? callNode('nanvl', node, { kind: 'literal', type, value: null })
    : node;
  return [column, callNode('coalesce', present, { kind: 'cast', operand: value, type })];
}

export function fillMissing(input: QueryNode, value: unknown, rest: readonly unknown[]): Build {
  const { subset } = namedArguments('fillna', rest, ['subset']);
  if (isMapping(value)) {
    const fills = expectEntries('value', value).map(([key, each]) => {
      const name = expectString('column', key);
      return [name, constantOf(name, each)] as const;
    });
    return (schema) =>
      withChanges(
        input,
        schema,
        fills.map(([name, each]) => filled(columnNamed(name, schema), each)),
      );
  }
  // Spark takes one number for a DOUBLE, which shows in what its schemas say can be null.
  const constant: LiteralNode =
    typeof value === 'number'
      ? { kind: 'literal', type: DOUBLE, value }
      : constantOf('value', value);
  const chosen = subsetOf(subset);
  return (schema) => {
    const columns = chosen(schema).filter(({ type }) => familyOf(type) === familyOf(constant.type));
    return withChanges(
      input,
      schema,
      columns.map((column) => filled(column, constant)),
    );
  };
}

function pairsOf(toReplace: unknown, value: unknown): (readonly [unknown, unknown])[] {
  if (isMapping(toReplace)) return expectEntries('to_replace', toReplace);
  if (value === undefined) {
    throw new SparkError(
      'ARGUMENT_REQUIRED',
      'Give replace() the new value, or null, after the old one.',
    );
  }
  const olds: unknown[] = Array.isArray(toReplace) ? toReplace : [toReplace];
  if (!Array.isArray(value)) return olds.map((old) => [old, value]);
  if (value.length === olds.length) return olds.map((old, i) => [old, value[i]]);
  const reason = `There are ${olds.length} values to replace, and ${value.length} to put in their place.`;
  throw new SparkError('LENGTH_SHOULD_BE_THE_SAME', reason);
}

export function replaceValues(
  input: QueryNode,
  toReplace: unknown,
  rest: readonly unknown[],
): Build {
  // After a mapping there is no value, so the subset may come second.
  const skipsValue = isMapping(toReplace) && rest.length === 1 && rest[0] != null;
  const [value, ...more] = skipsValue ? [undefined, ...rest] : rest;
  const chosen = subsetOf(namedArguments('replace', more, ['subset']).subset);
  const pairs = pairsOf(toReplace, value).map(([old, next]) => {
    return [
      constantOf('to_replace', old),
      next === null ? literalNode(null) : constantOf('value', next),
    ];
  });
  const families = new Set(
    pairs.flat().flatMap(({ type }) => (type.kind === 'void' ? [] : familyOf(type))),
  );
  if (families.size > 1) {
    throw new SparkError(
      'MIXED_TYPE_REPLACEMENT',
      "The old and new values must be all numbers, all strings or all booleans. An object's keys are strings, so for numbers use a Map or two arrays.",
    );
  }
  return (schema) => {
    const columns = chosen(schema).filter(({ type }) => families.has(familyOf(type)));
    const changes = columns.map((column): [InputColumn, ExpressionNode] => {
      const { node, type } = column;
      const branches = pairs.map(([old, next]) => {
        return {
          when: callNode('=', node, old),
          then: { kind: 'cast', operand: next, type } as const,
        };
      });
      return [column, { kind: 'case', branches, otherwise: node }];
    });
    return withChanges(input, schema, changes);
  };
}
