/** What a catalog holds. Whoever stores tables may keep more members on these. */
import type { QueryNode, SourceNode } from '../syntax';

export type CatalogEntry = ViewEntry | TableEntry;

export interface ViewEntry {
  readonly kind: 'view';
  readonly name: string;
  /**
   * A temporary view's is a `frame`, so its names mean what they did when it was made. A permanent
   * view's names are looked up at each use, from `currentDatabase` and without temporary views.
   */
  readonly query: QueryNode;
  readonly currentDatabase?: string;
  readonly columns?: readonly string[];
  readonly comment?: string;
}

export interface TableEntry {
  readonly kind: 'table';
  readonly name: string;
  readonly source: SourceNode;
  readonly comment?: string;
}

export interface Database {
  readonly name: string;
  readonly comment?: string;
  /** By name, in lower case. */
  readonly entries: ReadonlyMap<string, CatalogEntry>;
}

/** An entry and its place. A session's own temporary views are in no database. */
export interface CatalogMatch {
  readonly entry: CatalogEntry;
  readonly database?: string;
}
