/** Reads the smallest parts of a Java regular expression: characters, escapes and classes. */
import { SparkError } from '@firesteel/base';
import { literal, otherCases, propertyMembers, shorthandMembers } from './classes';

const CONTROL_ESCAPES = new Map(Object.entries({ t: 9, n: 10, f: 12, r: 13, a: 7, e: 27 }));

/** Without regard to case, each of these classes holds the letters of both. */
const CASED_PROPERTY = /^(Is|java)?(Lower|Upper|L[lut]$)/;

export function invalidPattern(pattern: string, reason: string): SparkError {
  return new SparkError(
    'INVALID_PARAMETER_VALUE.PATTERN',
    `The regular expression '${pattern}' cannot be used: ${reason}.`,
  );
}

export class Scanner {
  /** The letters of the inline flags in force, as in `(?is)`. */
  flags = new Set<string>();
  private readonly text: string;
  private at = 0;

  constructor(private readonly pattern: string) {
    this.text = withoutQuotation(pattern);
  }

  fail(reason: string): never {
    throw invalidPattern(this.pattern, reason);
  }

  /** Consumes what the sticky `expression` matches here. */
  take(expression: RegExp): RegExpExecArray | null {
    expression.lastIndex = this.at;
    const match = expression.exec(this.text);
    if (match) this.at = expression.lastIndex;
    return match;
  }

  skipComments(): void {
    if (this.flags.has('x')) this.take(/(?:[ \t-\r]|#[^\n]*)*/y);
  }

  /** A class, a class's shorthand or one character. */
  characterSet(): string {
    const set = this.nestedSet();
    if (set) return set;
    const point = this.character();
    const others = this.otherCases(point, point);
    return others ? `[${literal(point)}${others}]` : literal(point);
  }

  private nestedSet(): string | undefined {
    if (this.take(/\[/y)) return this.bracketedClass();
    const match = this.take(/\\(?:([dswhv])|(p)(?:\{([^}]*)\}|(\w)))/iy);
    if (!match) return undefined;
    const [, shorthand, property, long, short] = match;
    const letter = shorthand ?? property;
    const members = shorthand
      ? shorthandMembers(shorthand.toLowerCase(), this.flags.has('U'))
      : this.property(long ?? short);
    return `[${letter === letter.toUpperCase() ? '^' : ''}${members}]`;
  }

  private property(name: string): string {
    const unicode = this.flags.has('U');
    const members =
      propertyMembers(name, unicode) ?? this.fail(`there is no character property {${name}}`);
    if (!this.flags.has('i') || !CASED_PROPERTY.test(name)) return members;
    return members.includes('\\p') ? '\\p{LC}' : 'a-zA-Z';
  }

  private bracketedClass(): string {
    const negation = this.take(/\^/y) ? '^' : '';
    const operands = [''];
    for (let first = true; ; first = false) {
      this.skipComments();
      if (!first && this.take(/\]/y)) break;
      if (this.take(/$/y)) this.fail('a [ is never closed');
      if (this.take(/&&/y)) operands.push('');
      else operands[operands.length - 1] += this.nestedSet() ?? this.range();
    }
    const sets = operands.filter(Boolean);
    const members = sets.length === 1 ? sets[0] : sets.map((set) => `[${set}]`).join('&&');
    return `[${negation}${members}]`;
  }

  private range(): string {
    const first = this.character();
    const last = this.take(/-(?![[\]]|$)/y) ? this.character() : first;
    if (last < first) this.fail('a range of characters runs backwards');
    const members = first === last ? literal(first) : `${literal(first)}-${literal(last)}`;
    return members + this.otherCases(first, last);
  }

  private otherCases(first: number, last: number): string {
    const { flags } = this;
    return flags.has('i') ? otherCases(first, last, flags.has('u') || flags.has('U')) : '';
  }

  private character(): number {
    const escaped = this.take(/\\/y);
    const numbered = escaped ? this.numberedCharacter() : undefined;
    if (numbered !== undefined) return numbered;
    const [character] = this.take(/./suy) ?? this.fail('it ends in a backslash');
    if (!escaped || !/[a-z\d]/i.test(character)) return character.codePointAt(0)!;
    return CONTROL_ESCAPES.get(character) ?? this.fail(`\\${character} is not a supported escape`);
  }

  private numberedCharacter(): number | undefined {
    const pair = this.take(/u([dD][89abAB]\p{AHex}{2})\\u([dD][c-fC-F]\p{AHex}{2})/uy);
    if (pair) {
      return String.fromCharCode(parseInt(pair[1], 16), parseInt(pair[2], 16)).codePointAt(0);
    }
    const hex = this.take(/x\{(\p{AHex}+)\}|x(\p{AHex}{2})|u(\p{AHex}{4})/uy);
    if (hex) {
      const point = parseInt(hex[1] ?? hex[2] ?? hex[3], 16);
      return point <= 0x10ffff ? point : this.fail(`\\${hex[0]} is past the last character`);
    }
    const octal = this.take(/0([0-3][0-7]{2}|[0-7]{1,2})/y);
    if (octal) return parseInt(octal[1], 8);
    const control = this.take(/c(.)/sy);
    return control ? control[1].charCodeAt(0) ^ 64 : undefined;
  }
}

/** Replaces each `\Q...\E` with escapes of its characters. */
function withoutQuotation(pattern: string): string {
  return pattern.replace(/\\Q(.*?)(?:\\E|$)|\\./gs, (escape, quoted?: string) => {
    return quoted?.replace(/./gsu, (each) => `\\x{${each.codePointAt(0)!.toString(16)}}`) ?? escape;
  });
}
