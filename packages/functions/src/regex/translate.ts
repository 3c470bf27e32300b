/**
 * Translates Java's regular expressions to JavaScript's. Flags are applied while translating, since
 * Java's may change within a pattern, and mean other things (`(?i)` alone folds only ASCII).
 *
 * One difference remains. Where a repeated part prefers to match nothing, as in `(|a)+`, Java ends
 * the repetition, and JavaScript tries the part's other ways first.
 */
import { Captures } from './captures';
import { shorthandMembers, VERTICAL_SPACE } from './classes';
import { invalidPattern, Scanner } from './scanner';

export interface JavaRegex {
  /** Global, and shared: set `lastIndex` before each use. */
  readonly expression: RegExp;
  /** For each of Java's groups from 0, its number here, where atomic groups take numbers too. */
  readonly groups: readonly number[];
  /** Java's number for each named group. */
  readonly names: ReadonlyMap<string, number>;
  /** The groups that lose their text here, but not in Java, when a later round skips them. */
  readonly forgetful: ReadonlySet<number>;
}

const MAX_DEPTH = 200;

export function translateRegex(pattern: string): JavaRegex {
  const translator = new Translator(new Scanner(pattern));
  const source = translator.translate();
  const labels = [...source.matchAll(/\(\?<(\w+)>/g)].map((match) => match[1]);
  const groups = [0, ...labels.flatMap((label, i) => (label.startsWith('g') ? [i + 1] : []))];
  // Numbered groups match faster than named ones.
  const numbered = source.replace(/\(\?<\w+>/g, '(').replace(/\\k<(\w+)>/g, (_, label: string) => {
    return labels.includes(label) ? `(?:\\${labels.indexOf(label) + 1})` : '[]';
  });
  try {
    const flags = translator.needsNativeFolding ? 'gvi' : 'gv';
    const expression = new RegExp(numbered, flags);
    const { names, captures } = translator;
    return { expression, groups, names, forgetful: captures.forgetful };
  } catch (error) {
    throw invalidPattern(pattern, (error as Error).message.split(': ').pop()!.toLowerCase());
  }
}

/** Labels Java's groups `g1`, `g2`, ..., and those that stand in for atomic groups `a1`, .... */
class Translator {
  readonly names = new Map<string, number>();
  readonly captures = new Captures();
  /** A back reference can ignore case only if the whole expression does. */
  needsNativeFolding = false;
  private groupCount = 0;
  private atomicCount = 0;
  private depth = 0;
  private lookingBehind = false;

  constructor(private readonly scanner: Scanner) {}

  translate(): string {
    const source = this.alternatives();
    if (!this.scanner.take(/$/y)) this.scanner.fail('a ) has no ( before it');
    this.captures.checkReferences(this.groupCount);
    return source;
  }

  private alternatives(): string {
    const { captures } = this;
    const before = captures.progress;
    const branches: string[] = [];
    let width = Infinity;
    do {
      captures.progress = before;
      branches.push(this.sequence());
      width = Math.min(width, captures.progress.width);
    } while (this.scanner.take(/\|/y));
    if (branches.length > 1) captures.progress = { ...before, width };
    return branches.join('|');
  }

  private sequence(): string {
    const { scanner } = this;
    let source = '';
    for (scanner.skipComments(); !scanner.take(/(?=[|)]|$)/y); scanner.skipComments()) {
      if (!this.flagChange()) source += this.repetition();
    }
    return source;
  }

  private flagChange(): boolean {
    const change = this.scanner.take(/\(\?([idmsuxU]*)(?:-([idmsuxU]*))?\)/y);
    if (change) this.changeFlags(change[1], change[2]);
    return change !== null;
  }

  private changeFlags(added: string, removed = ''): void {
    const flags = [...this.scanner.flags, ...added].filter((flag) => !removed.includes(flag));
    this.scanner.flags = new Set(flags);
  }

  private repetition(): string {
    const { captures, groupCount } = this;
    const before = captures.progress;
    const atom = this.atom();
    this.scanner.skipComments();
    const quantifier = this.scanner.take(/([?*+]|\{\d+(?:,\d*)?\})([?+]?)/y);
    if (!quantifier) return atom;
    const [, count, mode] = quantifier;
    if (!/^(\?|\{([01],)?1\})$/.test(count)) captures.repeat(groupCount + 1, this.groupCount);
    if (/^([?*]|\{0+\b)/.test(count)) captures.progress = before;
    return mode === '+' ? this.atomic(`(?:${atom})${count}`) : `(?:${atom})${count}${mode}`;
  }

  /** A lookahead is never re-entered, so matching what it captured gives nothing back. */
  private atomic(source: string): string {
    if (this.lookingBehind) return `(?:${source})`;
    const label = `a${++this.atomicCount}`;
    return `(?:(?=(?<${label}>${source}))\\k<${label}>)`;
  }

  private atom(): string {
    const { scanner } = this;
    if (scanner.take(/\(/y)) return this.group();
    const dangling = scanner.take(/[?*+{]/y);
    if (dangling) scanner.fail(`${dangling[0]} repeats nothing; escape it to match it`);
    const special = scanner.take(/[.^$]|\\[AzZbBR]/y);
    const source = special ? this.special(special[0]) : this.reference();
    if (source !== undefined) return source;
    this.captures.consume();
    return scanner.characterSet();
  }

  private group(): string {
    const { scanner, lookingBehind, captures } = this;
    const before = captures.progress;
    const { flags } = scanner;
    if (++this.depth > MAX_DEPTH) scanner.fail(`groups nest more than ${MAX_DEPTH} deep`);
    const opening = this.groupOpening();
    const number = this.groupCount;
    const looksAround = /^\?<?[=!]/.test(opening);
    if (looksAround) this.lookingBehind = opening.startsWith('?<');
    const body = this.alternatives();
    if (!scanner.take(/\)/y)) scanner.fail('a ( is never closed');
    if (opening.startsWith('?<g')) captures.close(number, before);
    if (looksAround) captures.progress = { ...captures.progress, width: before.width };
    if (opening.endsWith('!')) captures.progress = before;
    scanner.flags = flags;
    this.lookingBehind = lookingBehind;
    this.depth--;
    return opening === '?>' ? this.atomic(body) : `(${opening}${body})`;
  }

  private groupOpening(): string {
    const { scanner } = this;
    const plain = scanner.take(/\?(?:<?[=!]|>)/y);
    if (plain) return plain[0];
    const flagged = scanner.take(/\?([idmsuxU]*)(?:-([idmsuxU]*))?:/y);
    if (flagged) {
      this.changeFlags(flagged[1], flagged[2]);
      return '?:';
    }
    const name = scanner.take(/\?<([a-z][a-z\d]*)>/iy)?.[1];
    if (!name && scanner.take(/\?/y)) scanner.fail('(? starts no known kind of group');
    if (name && this.names.has(name)) scanner.fail(`two groups are named <${name}>`);
    this.groupCount++;
    if (name) this.names.set(name, this.groupCount);
    return `?<g${this.groupCount}>`;
  }

  private reference(): string | undefined {
    const { scanner } = this;
    const match = scanner.take(/\\(?:([1-9])|k<(\w+)>)/y);
    if (!match) return undefined;
    this.needsNativeFolding ||= scanner.flags.has('i');
    const [, digit, name] = match;
    if (name) {
      return this.captures.reference(
        this.names.get(name) ?? scanner.fail(`no group is named <${name}>`),
      );
    }
    // A second digit belongs to the number only if there is such a group.
    const highest = Math.min(this.groupCount - 10 * Number(digit), 9);
    const second = highest < 0 ? null : scanner.take(new RegExp(`[0-${highest}]`, 'y'));
    return this.captures.reference(Number(digit + (second?.[0] ?? '')));
  }

  private special(token: string): string {
    const { flags } = this.scanner;
    const unix = flags.has('d');
    const breaks = unix ? '\\n' : '\\n\\r\\x85\\u2028\\u2029';
    const notInsideBreak = unix ? '' : '(?!(?<=\\r)\\n)';
    const atLastBreak = `(?=(?:${unix ? '' : '\\r\\n|'}[${breaks}])?$)${notInsideBreak}`;
    switch (token) {
      case '.':
        return flags.has('s') ? '[\\s\\S]' : `[^${breaks}]`;
      case '^':
        return flags.has('m') ? `(?<=^|[${breaks}])(?!$)${notInsideBreak}` : '^';
      case '$':
        return flags.has('m') ? `(?=$|[${breaks}])${notInsideBreak}` : atLastBreak;
      case '\\A':
        return '^';
      case '\\Z':
        return atLastBreak;
      case '\\z':
        return '$';
      case '\\R':
        return `(?:\\r\\n|[${VERTICAL_SPACE}])`;
      default:
        return wordBoundary(token === '\\b', flags.has('U'));
    }
  }
}

/** In Java 17 a word may hold the letters and digits of any script, though `\w` does not. */
function wordBoundary(wanted: boolean, unicode: boolean): string {
  const word = `[${unicode ? shorthandMembers('w', true) : '\\p{L}\\p{Nd}\\p{Mn}_'}]`;
  const boundary = `(?<=${word})(?!${word})|(?<!${word})(?=${word})`;
  return `(?${wanted ? ':' : '!'}${boundary})`;
}
