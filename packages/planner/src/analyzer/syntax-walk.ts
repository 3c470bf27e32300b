import type { BoundNode, DeferredNode, FrameNode, SourceNode, TableNode } from '../syntax';

export type Leaf = TableNode | SourceNode | BoundNode | FrameNode | DeferredNode;

const LEAF_KINDS: ReadonlySet<unknown> = new Set(['table', 'source', 'bound', 'frame', 'deferred']);

/** What a piece of syntax reads, in subqueries too. A DataFrame is a leaf, and is not entered. */
export function leavesOf(root: object): Leaf[] {
  const leaves: Leaf[] = [];
  // A set visits what is added to it meanwhile, and a `Column` that is used twice only once.
  const parts = new Set<unknown>([root]);
  for (const part of parts) {
    if (typeof part !== 'object' || part === null) continue;
    const { kind } = part as { kind?: unknown };
    if (LEAF_KINDS.has(kind)) leaves.push(part as Leaf);
    if (LEAF_KINDS.has(kind) || kind === 'literal') continue;
    for (const [member, value] of Object.entries(part)) {
      // The `frame` of `df.col(name)` is only named, while a window's may hold expressions.
      if (member !== 'position' && !(member === 'frame' && kind)) parts.add(value);
    }
  }
  return leaves;
}
