/**
 * Finds which member of an object comes next. Records nearly always spell their keys alike and in the
 * same order, so the bytes that led from one value to the next are remembered, and compared whole.
 */
import { CLOSE_OBJECT, COLON, COMMA, QUOTE, type JsonScanner } from './scanner';

/** Keys past this many, such as ids, are not remembered. */
const MAX_UNKNOWN_KEYS = 4096;
const MAX_STEPS = 4;
const WORD_BYTES = 4;

/** Some bytes such as `,"name":`, as words. The last word overlaps the one before it. */
class Step<T> {
  private readonly words: Int32Array;
  private readonly length: number;

  constructor(
    { view, at }: JsonScanner,
    start: number,
    readonly to: Member<T>,
  ) {
    this.length = at - start;
    this.words = new Int32Array(Math.ceil(this.length / WORD_BYTES)).map((_, i) => {
      return view.getInt32(Math.min(start + WORD_BYTES * i, at - WORD_BYTES), true);
    });
  }

  /** Moves past these bytes, if they come next. */
  isTaken(scanner: JsonScanner): boolean {
    const { view, at } = scanner;
    const { words } = this;
    const end = at + this.length;
    if (end > scanner.bytes.length) return false;
    const last = words.length - 1;
    for (let i = 0; i < last; i++) {
      if (view.getInt32(at + WORD_BYTES * i, true) !== words[i]) return false;
    }
    if (view.getInt32(end - WORD_BYTES, true) !== words[last]) return false;
    scanner.at = end;
    scanner.peek();
    return true;
  }
}

export class Member<T> {
  readonly steps: Step<T>[] = [];
  /** For the caller to note in which object it last met this member. */
  lastVisit = 0;

  /** `target` is absent for a key that is not wanted. */
  constructor(readonly target: T | undefined) {}
}

export class Members<T> {
  /** Stands before an object's first member. */
  readonly start = new Member<T>(undefined);
  readonly end = new Member<T>(undefined);
  private readonly byName = new Map<string, Member<T>>();
  private readonly unknown = new Member<T>(undefined);
  private readonly capacity: number;

  constructor(targets: Iterable<readonly [name: string, target: T]>) {
    for (const [name, target] of targets) this.byName.set(name, new Member(target));
    this.capacity = this.byName.size + MAX_UNKNOWN_KEYS;
  }

  /**
   * Moves from the opening brace, or the end of a value, to the next value or past the closing brace.
   * Gives `undefined` if what is there is not strict JSON.
   */
  after(previous: Member<T>, scanner: JsonScanner): Member<T> | undefined {
    const { steps } = previous;
    for (let i = 0; i < steps.length; i++) if (steps[i].isTaken(scanner)) return steps[i].to;
    return this.findAfter(previous, scanner);
  }

  private findAfter(previous: Member<T>, scanner: JsonScanner): Member<T> | undefined {
    const start = scanner.at;
    const isFirst = previous === this.start;
    if (isFirst) scanner.at++;
    if (scanner.accept(CLOSE_OBJECT)) return this.end;
    if (!(isFirst || scanner.accept(COMMA)) || scanner.peek() !== QUOTE) return undefined;
    const keyStart = scanner.at;
    if (!scanner.skipString()) return undefined;
    const key = scanner.block.toString('utf8', keyStart, scanner.at);
    const member = this.named(scanner.hasEscapes ? JSON.parse(key) : key.slice(1, -1));
    if (!scanner.accept(COLON)) return undefined;
    scanner.peek();
    if (previous.steps.length < MAX_STEPS) previous.steps.push(new Step(scanner, start, member));
    return member;
  }

  private named(name: string): Member<T> {
    const known = this.byName.get(name);
    if (known || this.byName.size === this.capacity) return known ?? this.unknown;
    const member = new Member<T>(undefined);
    this.byName.set(name, member);
    return member;
  }
}
