/** What the traversals of plans and expressions share: a node that did not change keeps its identity. */

/** Like `map`, but returns the same array if every item came back as it was. */
export function mapSame<T>(items: readonly T[], change: (item: T) => T): readonly T[] {
  const changed = items.map((item) => change(item));
  return changed.every((item, i) => item === items[i]) ? items : changed;
}

/** A copy of `node` with some members replaced, or `node` itself if they are the same. */
export function rebuild<T extends object>(node: T, members: Partial<T>): T {
  for (const key in members) {
    if (members[key] !== node[key]) return { ...node, ...members };
  }
  return node;
}

/** Nodes never change, so whatever is worked out from one can be kept for as long as it lives. */
export function remembered<Node extends object, T>(compute: (node: Node) => T): (node: Node) => T {
  const known = new WeakMap<Node, T>();
  return (node) => {
    let result = known.get(node);
    if (result === undefined) {
      result = compute(node);
      known.set(node, result);
    }
    return result;
  };
}

/** Rebuilds a node with `change` applied to each of its children. */
type MapChildren<T> = (node: T, change: (child: T) => T) => T;

export interface Traversal<T> {
  children(node: T): T[];
  /** Applies `rule` to the children first, then to the rebuilt node. */
  transformUp(node: T, rule: (node: T) => T): T;
  /** Applies `rule` to the node first, then to the children of the result. */
  transformDown(node: T, rule: (node: T) => T): T;
  /** The node and all below it, parents first. */
  descendants(node: T): T[];
  some(node: T, test: (node: T) => boolean): boolean;
}

export function traversal<T>(mapChildren: MapChildren<T>): Traversal<T> {
  function children(node: T): T[] {
    const found: T[] = [];
    mapChildren(node, (child) => {
      found.push(child);
      return child;
    });
    return found;
  }

  function transformUp(node: T, rule: (node: T) => T): T {
    return rule(mapChildren(node, (child) => transformUp(child, rule)));
  }

  function transformDown(node: T, rule: (node: T) => T): T {
    return mapChildren(rule(node), (child) => transformDown(child, rule));
  }

  function descendants(root: T): T[] {
    const found: T[] = [];
    const pending = [root];
    while (pending.length > 0) {
      const node = pending.pop()!;
      found.push(node);
      for (const child of children(node).reverse()) pending.push(child);
    }
    return found;
  }

  function some(node: T, test: (node: T) => boolean): boolean {
    return test(node) || children(node).some((child) => some(child, test));
  }

  return { children, transformUp, transformDown, descendants, some };
}
