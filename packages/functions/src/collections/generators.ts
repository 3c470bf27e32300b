/** Functions that give any number of rows for each input row. */
import {
  field,
  INT,
  VOID,
  type DataType,
  type ListValue,
  type MapValue,
  type Value,
} from '@firesteel/columnar';
import { sqlTypeName, typeMismatch, unexpectedType } from '../binding/errors';
import { expectAtLeast, expectExactly, typesOf } from '../binding/parameters';
import { sameShape } from '../coercion/castability';
import type { Argument, GeneratorBinding, GeneratorDefinition } from '../definition';
import { checkSize } from './elements';

function exploding(name: string, type: DataType): GeneratorBinding {
  if (type.kind === 'array') {
    const run = (list: ListValue | null): ListValue[] => list?.map((element) => [element]) ?? [];
    return { inputs: [type], fields: [field('col', type.element)], run };
  }
  if (type.kind !== 'map') throw unexpectedType(name, 0, 'an ARRAY or a MAP', type);
  return {
    inputs: [type],
    fields: [field('key', type.key), field('value', type.value)],
    run: (map: MapValue | null) => map?.keys.map((key, i) => [key, map.values[i]]) ?? [],
  };
}

function withPositions({ inputs, fields, run }: GeneratorBinding): GeneratorBinding {
  return {
    inputs,
    fields: [field('pos', INT), ...fields],
    run: (collection: never) => run(collection).map((row, i) => [i, ...row]),
  };
}

function bindInline([{ type }]: readonly Argument[]): GeneratorBinding {
  if (type.kind !== 'array' || type.element.kind !== 'struct') {
    throw unexpectedType('inline', 0, 'an ARRAY of STRUCTs', type);
  }
  const fields = type.element.fields.map((each) => field(each.name, each.type));
  const nulls = fields.map(() => null);
  const run = (rows: (ListValue | null)[] | null): ListValue[] =>
    rows?.map((row) => row ?? nulls) ?? [];
  return { inputs: [type], fields, run };
}

function stackedType(column: number, cells: readonly Argument[]): DataType {
  const types = typesOf(cells).filter(({ kind }) => kind !== 'void');
  const stray = types.find((type) => !sameShape(type, types[0]));
  if (!stray) return types[0] ?? VOID;
  throw typeMismatch(
    'STACK_COLUMN_DIFF_TYPES',
    `Column ${column} of \`stack\` has both ${sqlTypeName(types[0])} and ${sqlTypeName(stray)}.`,
  );
}

function bindStack([count, ...cells]: readonly Argument[]): GeneratorBinding {
  expectExactly('stack', 0, count.type, INT);
  const height = expectAtLeast('stack', 'n', count.constant?.value, 1);
  checkSize('stack', height);
  const width = Math.ceil(cells.length / height);
  const fields = Array.from({ length: width }, (_, column) => {
    const own = cells.filter((_cell, i) => i % width === column);
    return field(`col${column}`, stackedType(column, own));
  });
  return {
    inputs: [INT, ...cells.map((_, i) => fields[i % width].type)],
    fields,
    run: (_count: number, ...values: Value[]) =>
      Array.from({ length: height }, (_, row) => {
        return fields.map((_field, column) => values[row * width + column] ?? null);
      }),
  };
}

/** A generator and its `_outer` form, whose example is an input for which the two differ. */
function withOuter(
  definition: GeneratorDefinition,
  emptyInput: string,
  nulls: string,
): GeneratorDefinition[] {
  const name = `${definition.name}_outer`;
  const description = `As \`${definition.name}\`, but one row of nulls for an empty or null input.`;
  const examples = [{ sql: `SELECT ${name}(${emptyInput})`, result: nulls }];
  return [definition, { ...definition, name, description, examples, outer: true }];
}

const explode: GeneratorDefinition = {
  kind: 'generator',
  name: 'explode',
  parameters: [{ name: 'collection' }],
  description: 'A row for each element of an array (`col`) or entry of a map (`key`, `value`).',
  examples: [{ sql: "SELECT explode(map('fe', 26, 'au', 79))", result: 'fe | 26\nau | 79' }],
  bind: ([{ type }]) => exploding('explode', type),
};

const posexplode: GeneratorDefinition = {
  kind: 'generator',
  name: 'posexplode',
  parameters: [{ name: 'collection' }],
  description: 'As `explode`, with a first column `pos` that counts from 0.',
  examples: [{ sql: "SELECT posexplode(array('sun', 'moon'))", result: '0 | sun\n1 | moon' }],
  bind: ([{ type }]) => withPositions(exploding('posexplode', type)),
};

const inline: GeneratorDefinition = {
  kind: 'generator',
  name: 'inline',
  parameters: [{ name: 'input' }],
  description: 'A row for each struct of an array, with a column for each field.',
  examples: [{ sql: "SELECT inline(array(('fe', 26), ('au', 79)))", result: 'fe | 26\nau | 79' }],
  bind: bindInline,
};

export const generatorFunctions: readonly GeneratorDefinition[] = [
  ...withOuter(explode, 'array()', 'NULL'),
  ...withOuter(posexplode, 'array()', 'NULL | NULL'),
  ...withOuter(inline, 'CAST(NULL AS ARRAY<STRUCT<n: INT>>)', 'NULL'),
  {
    kind: 'generator',
    name: 'stack',
    parameters: [
      { name: 'n', constant: true },
      { name: 'exprs', variadic: true },
    ],
    description: 'The values, dealt into `n` rows, whose columns are `col0` and so on.',
    examples: [{ sql: "SELECT stack(2, 'fe', 26, 'au')", result: 'fe | 26\nau | NULL' }],
    bind: bindStack,
  },
];
