/** A list of keys, as a node in the tree of all such lists. */
export interface Shape {
  /** Set once the block has defined it. */
  number: number | undefined;
  longer: Map<string, Shape> | undefined;
}

/** The shapes that a writer has met among the instances of one class, or among plain objects. */
export class Shapes {
  private readonly empty: Shape = { number: undefined, longer: undefined };
  private last = this.empty;
  private lastKeys: readonly string[] = [];

  constructor(readonly classNumber: number) {}

  find(keys: readonly string[]): Shape {
    if (this.isLast(keys)) return this.last;
    let shape = this.empty;
    for (const key of keys) {
      const longer = (shape.longer ??= new Map<string, Shape>());
      let next = longer.get(key);
      if (!next) longer.set(key, (next = { number: undefined, longer: undefined }));
      shape = next;
    }
    this.lastKeys = keys;
    return (this.last = shape);
  }

  private isLast(keys: readonly string[]): boolean {
    if (keys.length !== this.lastKeys.length) return false;
    for (let index = 0; index < keys.length; index++) {
      if (keys[index] !== this.lastKeys[index]) return false;
    }
    return true;
  }
}
