/** `df.col(name)`: follows a column from the DataFrame that it was taken from up to its use. */
import { SparkError } from '@firesteel/base';
import type { Expression } from '../../expression/nodes';
import { referencesOf } from '../../plan/references';
import type { CallNode, FrameColumnNode, QueryNode } from '../../syntax';
import type { FrameAnalysis, FrameUse } from '../queries/frames';
import { quoteName, unresolvedColumn, type Binding, type Scope } from '../scope';
import { extractFields } from './extraction';
import type { Site } from './site';

/** One place where a DataFrame stands in the query. */
interface Occurrence {
  readonly scope: Scope;
  /** What one of its columns' origins has become at the top. */
  readonly lift: (origin: number) => number | undefined;
}

const shortcuts = new WeakMap<FrameAnalysis, { readonly to: QueryNode; readonly use: FrameUse }>();

/** Skips the steps that only read one other, so that a long chain is not walked again at each. */
function pastPlainSteps(start: FrameUse, frame: QueryNode): FrameUse {
  const isPlain = (use: FrameUse): boolean =>
    use.frame !== frame && !use.renewed && use.analysis.frames.length === 1;
  if (!isPlain(start)) return start;
  let use = start;
  while (isPlain(use)) {
    const shortcut = shortcuts.get(use.analysis);
    use = shortcut?.to === frame ? shortcut.use : use.analysis.frames[0];
  }
  shortcuts.set(start.analysis, { to: frame, use });
  return use;
}

/** The occurrences of a DataFrame, a level at a time, from the nearest to the farthest. */
function* occurrencesOf(frame: QueryNode, site: Site): Generator<Occurrence[]> {
  const { frames, memory } = site.context;
  let level = frames.map((use) => ({ use, renewals: [] as Required<FrameUse>['renewed'][] }));
  while (level.length > 0) {
    if (level.length === 1) level[0].use = pastPlainSteps(level[0].use, frame);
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

/** `name` is the one that it had, and most likely still has. */
function bindingWith(origin: number | undefined, name: string, site: Site): Binding[] {
  const isIt = (binding: Binding): boolean => binding.origin === origin;
  for (const scope of site.scopes) {
    const binding = scope.named(name).find(isIt) ?? scope.all.find(isIt);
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
      return bindingWith(lift(match.binding.origin), match.binding.name, site).map(({ column }) => {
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
      const bindings = scope.visible.flatMap(({ origin, name }) =>
        bindingWith(lift(origin), name, site),
      );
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
