/** `df.col(name)`: follows a column from the DataFrame that it was taken from up to its use. */
import { SparkError } from '@firesteel/base';
import type { Expression } from '../../expression/nodes';
import { referencesOf } from '../../plan/references';
import type { CallNode, FrameColumnNode, QueryNode } from '../../syntax';
import type { FrameUse } from '../queries/frames';
import { quoteName, unresolvedColumn, type Binding, type Scope } from '../scope';
import { extractFields } from './extraction';
import type { Site } from './site';

/** One place where a DataFrame stands in the query. */
interface Occurrence {
  readonly scope: Scope;
  /** What one of its columns' origins has become at the top. */
  readonly lift: (origin: number) => number | undefined;
}

/** The occurrences of a DataFrame, a level at a time, from the nearest to the farthest. */
function* occurrencesOf(frame: QueryNode, site: Site): Generator<Occurrence[]> {
  const { frames, memory } = site.context;
  let level = frames.map((use) => ({ use, renewals: [] as Required<FrameUse>['renewed'][] }));
  while (level.length > 0) {
    level = level.map(({ use, renewals }) => {
      return { use, renewals: use.renewed ? [use.renewed, ...renewals] : renewals };
    });
    yield level
      .filter(({ use }) => use.frame === frame)
      .map(({ use, renewals }) => ({
        scope: use.analysis.resolved.scope,
        lift: (origin) => renewals.reduce<number | undefined>((id, ids) => ids.get(id!), origin),
      }));
    level = level.flatMap(({ use, renewals }) => {
      return use.analysis.frames.map((inner) => ({ use: inner, renewals }));
    });
  }
  // A DataFrame that the query does not read may still share columns with one that it does.
  const known = frame.kind === 'frame' ? memory.frames.get(frame) : undefined;
  if (known && 'value' in known) yield [{ scope: known.value.resolved.scope, lift: (id) => id }];
}

function bindingWith(origin: number | undefined, site: Site): Binding[] {
  for (const scope of site.scopes) {
    const binding = scope.all.find((each) => each.origin === origin);
    if (binding) return [binding];
  }
  return [];
}

/** What the column may mean at the nearest level where it means anything. */
function candidatesFor({ frame, parts, position }: FrameColumnNode, site: Site): Expression[] {
  for (const level of occurrencesOf(frame, site)) {
    const candidates = level.flatMap(({ scope, lift }) => {
      const match = scope.match(parts);
      if (!match) throw unresolvedColumn(parts, scope.visible);
      return bindingWith(lift(match.binding.origin), site).map(({ column }) => {
        return extractFields({ ...column, position }, parts.slice(match.length), site);
      });
    });
    if (candidates.length > 0) return candidates;
  }
  return [];
}

export function resolveFrameColumn(node: FrameColumnNode, site: Site): Expression {
  const candidates = candidatesFor(node, site);
  if (candidates.length === 1) return candidates[0];
  if (candidates.length > 1) throw ambiguous(quoteName(node.parts));
  const { outer, outerIds } = site.context;
  if (outer) {
    const expression = resolveFrameColumn(node, outer);
    for (const id of referencesOf(expression).keys()) outerIds.add(id);
    return expression;
  }
  throw new SparkError(
    'CANNOT_RESOLVE_DATAFRAME_COLUMN',
    `${quoteName(node.parts)} is a column of a DataFrame that this one does not read, or it has ` +
      'been dropped or replaced since. To name a column of this DataFrame, use `col(name)`.',
  );
}

/** In `df.join(df, df.col('a').eq(df.col('a')))`, one column is taken from each side. */
export function sidesOfSelfJoin({ name, args }: CallNode, site: Site): Expression[] | undefined {
  const [left, right] = args;
  const isEquality = (name === '=' || name === '<=>') && args.length === 2;
  if (!isEquality || left.kind !== 'frameColumn' || right.kind !== 'frameColumn') return undefined;
  if (left.frame !== right.frame || quoteName(left.parts) !== quoteName(right.parts)) {
    return undefined;
  }
  const sides = candidatesFor(left, site);
  return sides.length === 2 ? sides : undefined;
}

/** The columns of `df.col('*')`. */
export function columnsOfFrame(frame: QueryNode, site: Site): Binding[] {
  for (const level of occurrencesOf(frame, site)) {
    if (level.length > 1) throw ambiguous('`*`');
    for (const { scope, lift } of level) {
      const bindings = scope.visible.flatMap(({ origin }) => bindingWith(lift(origin), site));
      if (bindings.length === scope.visible.length) return bindings;
    }
  }
  throw new SparkError(
    'CANNOT_RESOLVE_DATAFRAME_COLUMN',
    'This `*` stands for the columns of a DataFrame, and not all of them are here.',
  );
}

function ambiguous(name: string): SparkError {
  return new SparkError(
    'AMBIGUOUS_COLUMN_REFERENCE',
    `${name} could come from either side, as the query reads its DataFrame twice. ` +
      "Name the sides with `df.alias('a')`, and use `col('a.name')`.",
  );
}
