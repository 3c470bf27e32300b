/** Remembers a function's result for each node. Nodes are immutable, so it never goes stale. */
export function memoize<Node extends object, Result>(
  compute: (node: Node) => Result,
): (node: Node) => Result {
  const results = new WeakMap<Node, Result>();
  return (node) => {
    let result = results.get(node);
    if (result === undefined) {
      result = compute(node);
      results.set(node, result);
    }
    return result;
  };
}
