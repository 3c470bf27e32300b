/** A set that can be listed, and yet keeps none of its members alive. */
export class WeakList<T extends object> implements Iterable<T> {
  private readonly references = new Set<WeakRef<T>>();
  private readonly referenceTo = new WeakMap<T, WeakRef<T>>();
  private readonly collected = new FinalizationRegistry((reference: WeakRef<T>) =>
    this.references.delete(reference),
  );

  add(member: T): void {
    if (!this.referenceTo.has(member)) {
      const reference = new WeakRef(member);
      this.referenceTo.set(member, reference);
      this.collected.register(member, reference);
    }
    this.references.add(this.referenceTo.get(member)!);
  }

  delete(member: T): void {
    const reference = this.referenceTo.get(member);
    if (reference) this.references.delete(reference);
  }

  *[Symbol.iterator](): Generator<T> {
    for (const reference of this.references) {
      const member = reference.deref();
      if (member) yield member;
    }
  }
}
