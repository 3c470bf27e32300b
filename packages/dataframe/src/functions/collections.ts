import { spread } from '../arguments';
import { Column } from '../column/column';
import { columnNode, operandNode } from '../column/expression';
import { callNode } from '../column/nodes';
import type { NameOf, NeedsOf, Operand, Pending, Spread, ValueOf } from '../typing/expressions';
import { calling, family, seeded } from './family';

export const { array } = family(['...'], 'arrayOfAll!');

export const { array_repeat } = family(['column', 'column'], 'arrayOfFirst');

export const { sequence } = family(['column', 'column', 'column step?'], 'range');

export const { concat } = family(['...'], 'joined');

export const { reverse } = family(['column'], 'spliced');

export const { size, array_size, cardinality } = family(['column'], 'number');

export const { array_distinct } = family(['column'], 'same');

export const { array_compact } = family(['column'], 'compacted');

export const { sort_array } = family(['column', 'value asc?'], 'same');

export const { shuffle } = family(['column', 'value seed?'], 'same', seeded(1));

export const { slice } = family(['column', 'column', 'column'], 'same');

export const { array_remove } = family(['column', 'value'], 'extended');

export const { array_append, array_prepend } = family(['column', 'value'], 'extended');

export const { array_insert } = family(['column', 'column', 'value'], 'padded');

export const { array_except, array_intersect, array_union } = family(['column', 'column'], 'any');

export const { arrays_overlap } = family(['column', 'column'], 'boolean?');

export const { arrays_zip } = family(['...'], 'array');

export const { array_contains } = family(['column', 'value'], 'boolean?');

export const { array_position } = family(['column', 'value'], 'bigint');

export const { array_max, array_min } = family(['column'], 'element?');

export const { array_join } = family(['column', 'value', 'value null_replacement?'], 'string');

export const { flatten } = family(['column'], 'flattened?');

export const { element_at } = family(['column', 'value'], 'member?');

export const { get, try_element_at } = family(['column', 'column'], 'member?');

/** A map of the arguments, which are keys and values in turn. */
export const create_map = family(['...'], 'map!', calling('map')).create_map;

export const { map_from_arrays } = family(['column', 'column'], 'zippedMap');

export const { map_from_entries } = family(['column'], 'map?');

export const { map_concat } = family(['...'], 'map');

export const { map_contains_key } = family(['column', 'value'], 'boolean');

export const { map_keys } = family(['column'], 'keys');

export const { map_values } = family(['column'], 'values');

export const { map_entries } = family(['column'], 'entries');

export const { str_to_map } = family(
  ['column', 'column pairDelim?', 'column keyValueDelim?'],
  'stringMap',
);

export const { named_struct } = family(['...'], 'unknown');

export const { vector_cosine_similarity, vector_inner_product, vector_l2_distance } = family(
  ['column', 'column'],
  'number?',
);

export const { vector_norm } = family(['column', 'column degree?'], 'number?');

export const { vector_normalize } = family(['column', 'column degree?'], 'numbers?');

/** A field whose name the compiler cannot tell leaves the struct open. */
type Fields<Columns> = Columns extends readonly unknown[]
  ? {
      [C in Columns[number] as NameOf<C> extends '*' ? string : NameOf<C>]: NameOf<C> extends '*'
        ? unknown
        : string extends NameOf<C>
          ? unknown
          : ValueOf<C>;
    }
  : never;

/** A struct of these columns, whose fields take their names. */
export function struct<const Columns extends readonly Operand[]>(
  ...columns: Columns
): Column<Pending<'struct', Fields<Spread<Columns>>>, string, NeedsOf<Columns>> {
  const fields = spread(columns).map((each) =>
    typeof each === 'string' ? columnNode(each) : operandNode(each),
  );
  return new Column(callNode('struct', ...fields));
}
