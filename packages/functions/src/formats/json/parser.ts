/** Parses JSON and the extensions that Spark allows, which `JSON.parse` would refuse or round. */
import type { Options } from '../options';
import { JsonNumber, JsonObject, type Json } from './tree';

const DEFAULT_SYNTAX = {
  allowComments: false,
  allowUnquotedFieldNames: false,
  allowSingleQuotes: true,
  allowNumericLeadingZeros: false,
  allowNonNumericNumbers: true,
  allowBackslashEscapingAnyCharacter: false,
  allowUnquotedControlChars: false,
};

export type JsonSyntax = Readonly<typeof DEFAULT_SYNTAX>;

export const JSON_SYNTAX_OPTIONS = Object.keys(DEFAULT_SYNTAX);

export function jsonSyntaxOf(options: Options): JsonSyntax {
  const entries = Object.entries(DEFAULT_SYNTAX);
  return Object.fromEntries(
    entries.map(([name, usual]) => [name, options.boolean(name) ?? usual]),
  ) as JsonSyntax;
}

/** Not an `Error`: malformed records can be many, and their stack traces would cost most of the time. */
export class JsonSyntaxFault {
  constructor(
    readonly expected: string,
    readonly offset: number,
  ) {}

  toString(): string {
    return `expected ${this.expected} at character ${this.offset + 1}`;
  }
}

const MAX_DEPTH = 1000;
const ESCAPES = new Map(Object.entries({ b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' }));
const NUMBER = /-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?(?![\w.])/y;
const WORD = /[+-]?[\p{L}\p{N}_$@#*][\p{L}\p{N}_$@#*+-]*/uy;
const COMMENT = /\/\/[^\n]*|\/\*[^]*?\*\//y;
const WORDS = new Map<string, Json>([
  ['true', true],
  ['false', false],
  ['null', null],
]);
const [SPACE, BACKSLASH] = [0x20, 0x5c];

export class JsonParser {
  /** How much of the text has been read. */
  offset = 0;

  constructor(
    private readonly text: string,
    private readonly syntax: JsonSyntax = DEFAULT_SYNTAX,
  ) {}

  /** The next top-level value, or undefined at the end of the text. */
  next(): Json | JsonSyntaxFault | undefined {
    try {
      return this.peek() === undefined ? undefined : this.value(0);
    } catch (thrown) {
      if (thrown instanceof JsonSyntaxFault) return thrown;
      throw thrown;
    }
  }

  private fail(expected: string): never {
    throw new JsonSyntaxFault(expected, this.offset);
  }

  /** Moves to the next token, and returns its first character. */
  private peek(): string | undefined {
    for (const { text } = this; this.offset < text.length;) {
      const character = text[this.offset];
      if (character === ' ' || character === '\n' || character === '\r' || character === '\t') {
        this.offset++;
      } else if (character !== '/' || !this.syntax.allowComments || !this.take(COMMENT)) {
        return character;
      }
    }
    return undefined;
  }

  private take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.offset;
    if (!pattern.test(this.text)) return undefined;
    const token = this.text.slice(this.offset, pattern.lastIndex);
    this.offset = pattern.lastIndex;
    return token;
  }

  private accept(character: string): boolean {
    const found = this.peek() === character;
    if (found) this.offset++;
    return found;
  }

  private value(depth: number): Json {
    if (depth > MAX_DEPTH) this.fail(`no more than ${MAX_DEPTH} levels of nesting`);
    if (this.startsString()) return this.string();
    if (this.accept('{')) return this.object(depth + 1);
    if (this.accept('[')) return this.array(depth + 1);
    const digits = this.take(NUMBER);
    return digits === undefined ? this.word() : this.number(digits);
  }

  private object(depth: number): JsonObject {
    const keys: string[] = [];
    const values: Json[] = [];
    while (!this.accept('}')) {
      if (keys.length > 0 && !this.accept(',')) this.fail("',' or '}'");
      keys.push(this.key());
      if (!this.accept(':')) this.fail("':'");
      values.push(this.value(depth));
    }
    return new JsonObject(keys, values);
  }

  private key(): string {
    if (this.startsString()) return this.string();
    const bare = this.syntax.allowUnquotedFieldNames ? this.take(WORD) : undefined;
    return bare ?? this.fail('a key in quotes');
  }

  private array(depth: number): Json[] {
    const elements: Json[] = [];
    while (!this.accept(']')) {
      if (elements.length > 0 && !this.accept(',')) this.fail("',' or ']'");
      elements.push(this.value(depth));
    }
    return elements;
  }

  private number(digits: string): Json {
    if (!this.syntax.allowNumericLeadingZeros && /^-?0\d/.test(digits)) {
      throw new JsonSyntaxFault('a number without leading zeros', this.offset - digits.length);
    }
    const value = Number(digits);
    return Number.isSafeInteger(value) && !/[.eE]/.test(digits)
      ? value + 0
      : new JsonNumber(digits);
  }

  private word(): Json {
    const start = this.offset;
    const word = this.take(WORD) ?? '';
    const known = WORDS.get(word);
    if (known !== undefined) return known;
    const special = this.syntax.allowNonNumericNumbers ? nonFiniteNumber(word) : undefined;
    if (special !== undefined) return new JsonNumber(String(special));
    throw new JsonSyntaxFault('a value', start);
  }

  private startsString(): boolean {
    const first = this.peek();
    return first === '"' || (first === "'" && this.syntax.allowSingleQuotes);
  }

  private string(): string {
    const { text } = this;
    const quote = text.charCodeAt(this.offset++);
    let value = '';
    for (let at = this.offset; at < text.length; at++) {
      const unit = text.charCodeAt(at);
      if (unit !== quote && unit !== BACKSLASH && unit >= SPACE) continue;
      if (unit < SPACE && this.syntax.allowUnquotedControlChars) continue;
      value += text.slice(this.offset, at);
      this.offset = at + 1;
      if (unit === quote) return value;
      if (unit < SPACE) throw new JsonSyntaxFault('an escape in place of a control character', at);
      value += this.escape();
      at = this.offset - 1;
    }
    throw new JsonSyntaxFault('a closing quote', text.length);
  }

  private escape(): string {
    const code = this.take(/u[\da-fA-F]{4}/y);
    if (code) return String.fromCharCode(parseInt(code.slice(1), 16));
    const character = this.text[this.offset] ?? this.fail('an escape');
    const standsForItself =
      '"\\/'.includes(character) ||
      this.syntax.allowBackslashEscapingAnyCharacter ||
      (character === "'" && this.syntax.allowSingleQuotes);
    const value = ESCAPES.get(character) ?? (standsForItself ? character : this.fail('an escape'));
    this.offset++;
    return value;
  }
}

export function nonFiniteNumber(text: string): number | undefined {
  if (!/^(NaN|[+-]INF|[+-]?Infinity)$/.test(text)) return undefined;
  return Number(text.replace('INF', 'Infinity'));
}

/** The first value of a text, as Spark's functions read it. Undefined if there is none. */
export function firstJsonValue(text: string, syntax?: Partial<JsonSyntax>): Json | undefined {
  const json = new JsonParser(text, syntax && { ...DEFAULT_SYNTAX, ...syntax }).next();
  return json instanceof JsonSyntaxFault ? undefined : json;
}
