import type { Column } from '../../expression/nodes';
import type { Context } from '../context';
import type { Scope } from '../scope';
import { Deferrals } from './deferrals';

/** The place where an expression stands, which decides what its names mean. */
export interface Site {
  readonly context: Context;
  /** Searched in order. */
  readonly scopes: Iterable<Scope>;
  /** In a clause that sees groups, the columns that the arguments of aggregates see instead. */
  readonly rows?: Scope;
  /** What sends a name on to the next scope: lacking a field, or also ambiguity and subscripts. */
  readonly forgives?: 'fields' | 'anything';
  /** The columns of earlier items of a select list, by name in lower case. */
  readonly aliases?: Pick<ReadonlyMap<string, readonly Column[]>, 'get'>;
  /** The parameters of the lambdas around it, by name in lower case. */
  readonly parameters?: ReadonlyMap<string, Column>;
  readonly deferrals: Deferrals;
}

export function siteIn(context: Context, ...scopes: Scope[]): Site {
  return { context, scopes, deferrals: new Deferrals() };
}

/** The site of an aggregate's arguments. */
export function withinAggregate(site: Site): Site {
  return site.rows ? { ...site, scopes: [site.rows] } : site;
}

/** The context of a subquery, or of a lateral join's right side, that stands at a site. */
export function nestedIn(site: Site): Context {
  const { context } = site;
  return { ...context, outer: site, outerIds: new Set(context.outerIds), hints: undefined };
}
