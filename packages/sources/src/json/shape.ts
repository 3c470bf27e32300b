/** The fast part of inference: seeing that a record adds nothing to the type found so far. */
import type { DataType } from '@firesteel/columnar';
import { Members } from './members';
import {
  CLOSE_ARRAY,
  COMMA,
  isDigit,
  LETTER_N,
  MINUS,
  OPEN_ARRAY,
  OPEN_OBJECT,
  QUOTE,
  type JsonScanner,
} from './scanner';

const BIGINT_DIGITS = 19;
const NINE = 0x39;

export class Shape {
  private readonly kind: DataType['kind'];
  private readonly members: Members<Shape> | undefined;
  private readonly element: Shape | undefined;
  /** The most digits of an integer that surely fits. */
  private readonly digits: number;

  constructor(type: DataType) {
    this.kind = type.kind;
    this.members =
      type.kind === 'struct'
        ? new Members(type.fields.map((field) => [field.name, new Shape(field.type)]))
        : undefined;
    this.element = type.kind === 'array' ? new Shape(type.element) : undefined;
    const wholeDigits = type.kind === 'decimal' ? type.precision - type.scale : 0;
    this.digits = wholeDigits > BIGINT_DIGITS ? wholeDigits : 0;
  }

  /** Moves past the next value. False if merging its type might change this one. */
  holds(scanner: JsonScanner): boolean {
    const { kind } = this;
    if (kind === 'string') return scanner.skipValue();
    const first = scanner.peek();
    if (isDigit(first) || first === MINUS) return this.holdsNumber(scanner, first);
    if (first === OPEN_OBJECT) return this.holdsObject(scanner);
    if (first === OPEN_ARRAY) return this.holdsArray(scanner);
    // An empty string tells as little as a null does.
    if (first === QUOTE) return scanner.skipWord('""');
    return (first === LETTER_N || kind === 'boolean') && scanner.skipValue();
  }

  private holdsNumber(scanner: JsonScanner, first: number): boolean {
    const start = first === MINUS ? scanner.at + 1 : scanner.at;
    if (!scanner.skipValue()) return false;
    if (this.kind === 'double') return true;
    if (!scanner.isInteger) return false;
    const digits = scanner.at - start;
    if (this.kind !== 'bigint') return digits <= this.digits;
    return digits < BIGINT_DIGITS || (digits === BIGINT_DIGITS && scanner.bytes[start] < NINE);
  }

  private holdsObject(scanner: JsonScanner): boolean {
    const { members } = this;
    if (!members) return false;
    let member = members.after(members.start, scanner);
    while (member !== members.end) {
      if (!member?.target?.holds(scanner)) return false;
      member = members.after(member, scanner);
    }
    return true;
  }

  private holdsArray(scanner: JsonScanner): boolean {
    const { element } = this;
    if (!element) return false;
    scanner.at++;
    if (scanner.accept(CLOSE_ARRAY)) return true;
    do {
      if (!element.holds(scanner)) return false;
    } while (scanner.accept(COMMA));
    return scanner.accept(CLOSE_ARRAY);
  }
}
