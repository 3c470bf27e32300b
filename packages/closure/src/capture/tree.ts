import type * as Acorn from 'acorn';

export type Node = Acorn.AnyNode;

/** A stretch of a function's text. `end` is exclusive. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export function contains(outer: Span, inner: Span): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}

/** The characters that are put before a function's text to make a program of it. */
const OPENING_LENGTH = 2;

/** A parsed function, with the way up from each node. */
export class Tree {
  /** Parents come before their children. */
  readonly nodes: Node[];
  private readonly parents = new Map<Node, Node>();

  constructor(readonly program: Acorn.Program) {
    this.nodes = [program];
    for (const node of this.nodes) {
      for (const child of Object.values(node).flat()) {
        if (typeof child?.type !== 'string' || this.parents.has(child)) continue;
        this.parents.set(child, node);
        this.nodes.push(child);
      }
    }
  }

  parent(node: Node): Node | undefined {
    return this.parents.get(node);
  }

  span({ start, end }: Node): Span {
    return { start: start - OPENING_LENGTH, end: end - OPENING_LENGTH };
  }

  /** The function, field or static block that gives `this` its meaning at a node. */
  ownerOfThis(node: Node): Node | undefined {
    for (let above = this.parent(node); above; above = this.parent(above)) {
      if (/^(Function|PropertyDefinition|StaticBlock)/.test(above.type)) return above;
    }
    return undefined;
  }
}
