/** The functions that give any number of rows for each one. */
import { Column } from '../column/column';
import { columnNode } from '../column/expression';
import { callNode } from '../column/nodes';
import type { ColumnOrName, NeedsOf, ValueOf } from '../typing/expressions';
import type { Generated, GeneratorName } from '../typing/generators';
import { family } from './family';

type Generator<Name extends GeneratorName> = <const C extends ColumnOrName>(
  column: C,
) => Column<Generated<ValueOf<C>, Name>, string, NeedsOf<C>>;

function generator<Name extends GeneratorName>(name: Name): Generator<Name> {
  return (column) => new Column(callNode(name, columnNode(column)));
}

/** A row for each element of an array, as `col`, or for each entry of a map, as `key` and `value`. */
export const explode = generator('explode');

/** As `explode`, but what is empty or null gives one row of nulls. */
export const explode_outer = generator('explode_outer');

/** As `explode`, with each one's place first, as `pos`. */
export const posexplode = generator('posexplode');

/** As `posexplode`, but what is empty or null gives one row of nulls. */
export const posexplode_outer = generator('posexplode_outer');

/** A row for each struct of an array, with a column for each field. */
export const inline = generator('inline');

/** As `inline`, but what is empty or null gives one row of nulls. */
export const inline_outer = generator('inline_outer');

export const { stack } = family(['...'], 'unknown');

export const { json_tuple } = family(['column', '...values'], 'string?');
