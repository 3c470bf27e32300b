/** First in, first out. `Array.shift` takes time in proportion to a long array's length. */
export class Queue<T> {
  private newer: T[] = [];
  /** The oldest is last. */
  private older: T[] = [];

  get isEmpty(): boolean {
    return this.older.length + this.newer.length === 0;
  }

  add(item: T): void {
    this.newer.push(item);
  }

  /** The queue must not be empty. */
  take(): T {
    if (this.older.length === 0) [this.older, this.newer] = [this.newer.reverse(), []];
    return this.older.pop()!;
  }

  /** Gives the items that it has removed. */
  remove(matches: (item: T) => boolean): T[] {
    const items = [...this.older.toReversed(), ...this.newer];
    [this.older, this.newer] = [[], items.filter((item) => !matches(item))];
    return items.filter(matches);
  }
}
