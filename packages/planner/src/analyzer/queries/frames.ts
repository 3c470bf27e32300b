/** DataFrames, each of which is analyzed once however many others are built on it. */
import { project } from '../../plan/build';
import { outputOf } from '../../plan/output';
import type { FrameNode } from '../../syntax';
import { detach, type Context } from '../context';
import { renew, type Resolved } from '../resolved';
import { Scope } from '../scope';
import { resolveQuery } from './resolve';
import { scan } from './tables';
import { standsFor } from './widening';

export interface FrameAnalysis {
  readonly resolved: Resolved;
  /** The DataFrames that it reads directly. */
  readonly frames: readonly FrameUse[];
}

export interface FrameUse {
  readonly frame: FrameNode;
  readonly analysis: FrameAnalysis;
  /** If this use is a copy, the origins of its columns, by those of the original. */
  readonly renewed?: ReadonlyMap<number, number>;
}

/** A DataFrame's own analysis, which sees nothing outside it. */
export function analyzeFrame(frame: FrameNode, context: Context): FrameAnalysis {
  const { frames } = context.memory;
  let outcome = frames.get(frame);
  if (!outcome) {
    try {
      outcome = { value: analyzeIn(frame, detach(context, frame.catalog)) };
    } catch (error) {
      outcome = { error };
    }
    frames.set(frame, outcome);
  }
  if ('error' in outcome) throw outcome.error;
  return outcome.value;
}

/** The first DataFrame that a query reads keeps its columns. Others may share them, so are copied. */
export function resolveFrame(frame: FrameNode, context: Context): Resolved {
  const analysis = analyzeWithOuter(frame, context);
  if (context.frames.length === 0 && !context.outer) {
    context.frames.push({ frame, analysis });
    return analysis.resolved;
  }
  const copy = renew(analysis.resolved);
  const copied = copy.scope.all;
  const renewed = new Map(
    analysis.resolved.scope.all.map((it, i) => [it.origin, copied[i].origin]),
  );
  context.frames.push({ frame, analysis, renewed });
  return copy;
}

/** A DataFrame that makes no sense alone may do so as a subquery. */
function analyzeWithOuter(frame: FrameNode, context: Context): FrameAnalysis {
  try {
    return analyzeFrame(frame, context);
  } catch (error) {
    const { outer, outerIds } = context;
    if (!outer) throw error;
    return analyzeIn(frame, { ...detach(context, frame.catalog), outer, outerIds });
  }
}

function analyzeIn(frame: FrameNode, context: Context): FrameAnalysis {
  const resolved = resolveQuery(frame.query, context);
  const cache = context.memory.cached(frame);
  if (!cache) return { resolved, frames: context.frames };

  const cached = scan(cache);
  const columns = outputOf(cached);
  const items = resolved.scope.visible.map(({ column }, i) => ({ column, expression: columns[i] }));
  const plan = project(cached, [...new Map(items.map((it) => [it.column.id, it])).values()]);
  standsFor(plan, resolved.plan);
  const scope = new Scope(resolved.scope.visible);
  return { resolved: { ...resolved, plan, scope }, frames: context.frames };
}
