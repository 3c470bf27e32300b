/** What outlives the analysis of one query: the schemas of sources, and the plans of DataFrames. */
import { SparkError } from '@firesteel/base';
import type { Catalog } from '../catalog';
import type { Relation } from '../plan/relation';
import type {
  BoundNode,
  DeferredNode,
  FrameNode,
  QueryNode,
  SourceNode,
  TableNode,
} from '../syntax';
import type { AnalyzerHost } from './context';
import type { FrameAnalysis } from './queries/frames';
import { leavesOf, type Leaf } from './syntax-walk';

type Source = SourceNode | BoundNode;
type Outcome<T> = { readonly value: T } | { readonly error: unknown };

const FILE_FORMATS = ['arrow', 'avro', 'binaryfile', 'csv', 'json', 'orc', 'parquet', 'text'];

function noTablesHere(): SparkError {
  return new SparkError('NOT_A_CONSTANT_STRING', 'No table can be read here.');
}

export class Memory {
  readonly frames = new WeakMap<FrameNode, Outcome<FrameAnalysis>>();
  private readonly loading = new WeakMap<Source, Promise<void>>();
  private readonly loaded = new WeakMap<Source, Outcome<Relation>>();
  private readonly queries = new WeakMap<DeferredNode, QueryNode>();
  private readonly files = new WeakMap<TableNode, SourceNode>();

  constructor(private readonly host?: AnalyzerHost) {}

  /**
   * Loads every source that a DataFrame may read, so that its analysis need not wait. Returns the
   * DataFrames under it that have no analysis yet, each after those that it reads.
   */
  async prepare(root: FrameNode): Promise<FrameNode[]> {
    const ancestors: FrameNode[] = [];
    const loads: Promise<void>[] = [];
    const seen = new Set<QueryNode>();
    const pending: (FrameNode | readonly [Leaf, Catalog])[] = [[root, root.catalog]];
    const enter = (query: QueryNode, catalog: Catalog): void => {
      for (const leaf of leavesOf(query)) pending.push([leaf, catalog]);
    };

    for (let step = pending.pop(); step; step = pending.pop()) {
      if ('kind' in step) {
        if (step !== root) ancestors.push(step);
        continue;
      }
      const [leaf, catalog] = step;
      if (seen.has(leaf)) continue;
      seen.add(leaf);
      if (leaf.kind === 'frame') {
        if (!this.needsAnalysis(leaf)) continue;
        pending.push(leaf);
        enter(leaf.query, leaf.catalog);
      } else if (leaf.kind === 'table') {
        const entry = catalog.find(leaf.name)?.entry;
        const source = entry?.kind === 'table' ? entry.source : this.filesNamedBy(leaf);
        if (entry?.kind === 'view') enter(entry.query, catalog.seenBy(entry));
        else if (source) enter(source, catalog);
      } else if (leaf.kind === 'deferred') {
        const query = await leaf.load();
        this.queries.set(leaf, query);
        enter(query, catalog);
      } else {
        loads.push(this.load(leaf));
      }
    }
    await Promise.all(loads);
    return ancestors;
  }

  /** The files behind ``parquet.`path` ``. */
  filesNamedBy(table: TableNode): SourceNode | undefined {
    const { name, position } = table;
    const format = name[0].toLowerCase();
    if (name.length === 2 && FILE_FORMATS.includes(format) && !this.files.has(table)) {
      const paths = [name[1]];
      this.files.set(table, { kind: 'source', format, paths, options: new Map(), position });
    }
    return this.files.get(table);
  }

  relationOf(source: Source): Relation {
    const outcome = this.loaded.get(source);
    if (!outcome) throw noTablesHere();
    if ('error' in outcome) throw outcome.error;
    return (source.kind === 'source' && this.cached(source)) || outcome.value;
  }

  queryOf(node: DeferredNode): QueryNode {
    const query = this.queries.get(node);
    if (query) return query;
    throw noTablesHere();
  }

  cached(node: FrameNode | SourceNode): Relation | undefined {
    return this.host?.cached?.(node);
  }

  /** A failure is forgotten before each query, as a missing file may have appeared since. */
  private needsAnalysis(frame: FrameNode): boolean {
    const outcome = this.frames.get(frame);
    if (outcome && 'value' in outcome) return false;
    this.frames.delete(frame);
    return true;
  }

  /** A failure waits until the source is used: its name may turn out to be a CTE's. */
  private load(source: Source): Promise<void> {
    const loading =
      this.loading.get(source) ??
      this.host!.load(source).then(
        (value) => void this.loaded.set(source, { value }),
        (error: unknown) => {
          this.loaded.set(source, { error });
          this.loading.delete(source);
        },
      );
    this.loading.set(source, loading);
    return loading;
  }
}
