import { SparkError, type SourcePosition } from '@firesteel/base';

/** Everything after the parser walks trees by recursion, and relies on these to have room. */
export const LIMITS = {
  /** Characters in one statement. */
  length: 16_000_000,
  /** Brackets, subqueries, `CASE`s and types within one another. */
  nesting: 150,
  /** Levels of the tree. Each link of a chain such as `a + b + c`, or of joins, is one. */
  depth: 1_000,
  /** Nodes of the tree, with a repeated part counted each time. */
  nodes: 2_000_000,
  /** Sets that one `GROUP BY` multiplies out to. */
  groupingSets: 4_096,
} as const;

const COMPLAINTS: Record<keyof typeof LIMITS, (limit: string) => string> = {
  length: (limit) => `is longer than ${limit} characters. Pass large data as a DataFrame.`,
  nesting: (limit) => `nests more than ${limit} levels deep. Move the inner parts into views.`,
  depth: (limit) => `chains more than ${limit} operations. Group them with parentheses.`,
  nodes: (limit) => `expands to more than ${limit} parts. Split it into several.`,
  groupingSets: (limit) => `has more than ${limit} grouping sets. Group by fewer columns.`,
};

export function limitError(limit: keyof typeof LIMITS, position?: SourcePosition): SparkError {
  const complaint = COMPLAINTS[limit](LIMITS[limit].toLocaleString('en-US'));
  return new SparkError('FAILED_TO_PARSE_TOO_COMPLEX', `The statement ${complaint}`, { position });
}

/** Values and DataFrames count as leaves, whatever they hold. */
const LEAVES = new Set<unknown>(['literal', 'frame', 'bound']);

/** Refuses a tree that is too deep or too large. */
export function checkTree(root: object): void {
  const pending = [{ part: root, depth: 0 }];
  let nodes = 0;
  for (let next = pending.pop(); next; next = pending.pop()) {
    const part: { kind?: string; position?: SourcePosition } = next.part;
    const depth = next.depth + (part.kind ? 1 : 0);
    if (depth > LIMITS.depth) throw limitError('depth', part.position);
    if (part.kind && ++nodes > LIMITS.nodes) throw limitError('nodes');
    if (LEAVES.has(part.kind)) continue;
    for (const [key, child] of Object.entries<unknown>(part)) {
      if (typeof child === 'object' && child && key !== 'position' && key !== 'type') {
        pending.push({ part: child, depth });
      }
    }
  }
}
