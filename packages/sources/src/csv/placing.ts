/** Matches the columns of a table to the places that they have in each file. */
import { SparkError } from '@firesteel/base';
import type { CsvColumn } from './columns';
import type { CsvSettings } from './settings';
import type { CsvLayout } from './sniff';

export interface Placing {
  readonly columns: readonly CsvColumn[];
  /** The most values that a record may have. */
  readonly width: number;
}

/** As in Spark: `_c2` for a column with no name, and its position after a name that is repeated. */
export function columnNames({ header, width }: CsvLayout): string[] {
  const counts = new Map<string, number>();
  for (const name of header ?? [])
    counts.set(name.toLowerCase(), 1 + (counts.get(name.toLowerCase()) ?? 0));
  return Array.from({ length: width }, (_, i) => {
    const name = header?.[i];
    if (!name) return `_c${i}`;
    let unique = counts.get(name.toLowerCase()) === 1 ? name : `${name}${i}`;
    while (unique !== name && counts.has(unique.toLowerCase())) unique += '_';
    return unique;
  });
}

/** For each name, its place in a file, or `undefined`. */
function positionsOf(names: readonly string[], layout: CsvLayout): (number | undefined)[] {
  const positions = new Map(columnNames(layout).map((name, i) => [name.toLowerCase(), i]));
  return names.map((name) => positions.get(name.toLowerCase()));
}

/** Columns that were found in the files line up by name. */
export function placeByName(columns: readonly CsvColumn[], layout: CsvLayout): Placing {
  const positions = positionsOf(
    columns.map(({ name }) => name),
    layout,
  );
  const placed = columns.map((column, i) => ({ ...column, position: positions[i] }));
  return { columns: placed, width: layout.width };
}

function expectHeader(names: readonly string[], layout: CsvLayout, path: string): void {
  if (!layout.header || positionsOf(names, layout).every((place, i) => place === i)) return;
  throw new SparkError(
    'CSV_HEADER_DOES_NOT_MATCH_SCHEMA',
    `The header of ${path} is ${layout.header.join(', ')}, and the schema has ${names.join(', ')}. Make them agree, or leave out \`enforceSchema\`.`,
  );
}

/**
 * Declared columns go by position, as in Spark, unless the header has all of their names, or has the
 * names of the first file's header in another order.
 */
export async function placeDeclared(
  columns: readonly CsvColumn[],
  { layout, path }: { readonly layout: CsvLayout; readonly path: string },
  { leniency, enforcesSchema }: CsvSettings,
  firstLayout: () => Promise<CsvLayout>,
): Promise<Placing> {
  const data = columns.filter(({ name, type }) => {
    return (
      leniency.mode === 'FAILFAST' || name !== leniency.corruptColumn || type.kind !== 'string'
    );
  });
  const names = data.map(({ name }) => name);
  const at = (positions: readonly (number | undefined)[], width: number): Placing => {
    const places = new Map(data.map((column, i) => [column, positions[i]]));
    return {
      columns: columns.map((column) => ({ ...column, position: places.get(column) })),
      width,
    };
  };
  if (enforcesSchema === false) expectHeader(names, layout, path);
  if (layout.header && enforcesSchema === undefined) {
    const byName = positionsOf(names, layout);
    if (!byName.includes(undefined)) return at(byName, layout.width);
    const byFirst = positionsOf(columnNames(await firstLayout()), layout);
    if (byFirst.length === data.length && layout.width === data.length) {
      if (!byFirst.includes(undefined)) return at(byFirst, data.length);
    }
  }
  return at([...data.keys()], data.length);
}
