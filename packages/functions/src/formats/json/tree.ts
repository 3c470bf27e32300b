/** JSON as it was written: numbers keep their digits, and objects their order and repeated keys. */
import { formatDouble } from '../../numbers/text';

/** A `number` is a safe integer. Every other number is a `JsonNumber`. */
export type Json = null | boolean | number | string | JsonNumber | JsonObject | readonly Json[];

export class JsonNumber {
  /** `text` may also be `NaN`, `Infinity` or `-Infinity`. */
  constructor(readonly text: string) {}

  get isInteger(): boolean {
    return /^-?\d+$/.test(this.text);
  }
}

export class JsonObject {
  constructor(
    readonly keys: readonly string[],
    readonly values: readonly Json[],
  ) {}
}

export function isJsonArray(json: Json | undefined): json is readonly Json[] {
  return Array.isArray(json);
}

interface Style {
  /** The indentation of the current line. Undefined for compact text. */
  readonly indent?: string;
  readonly number: (number: JsonNumber) => string;
}

/** Spark writes the digits of an escape in upper case. */
function printString(text: string): string {
  const escaped = JSON.stringify(text);
  if (escaped.length === text.length + 2) return escaped;
  return escaped.replace(/\\(?:u(.{4})|.)/g, (escape, digits?: string) =>
    digits ? `\\u${digits.toUpperCase()}` : escape,
  );
}

function print(json: Json, style: Style): string {
  if (json instanceof JsonNumber) return style.number(json);
  if (json instanceof JsonObject) return printObject(json, style);
  if (!isJsonArray(json)) return typeof json === 'string' ? printString(json) : String(json);
  const elements = json.map((element) => print(element, style));
  if (style.indent === undefined) return `[${elements.join(',')}]`;
  return elements.length === 0 ? '[ ]' : `[ ${elements.join(', ')} ]`;
}

function printObject({ keys, values }: JsonObject, style: Style): string {
  if (style.indent === undefined) {
    return `{${keys.map((key, i) => `${printString(key)}:${print(values[i], style)}`).join(',')}}`;
  }
  const inner = { ...style, indent: `${style.indent}  ` };
  const lines = keys.map(
    (key, i) => `${inner.indent}${printString(key)} : ${print(values[i], inner)}`,
  );
  return lines.length === 0 ? '{ }' : `{\n${lines.join(',\n')}\n${style.indent}}`;
}

const COMPACT: Style = { number: ({ text }) => text };
const PRETTY: Style = { ...COMPACT, indent: '' };

export function printJson(json: Json, pretty = false): string {
  return print(json, pretty ? PRETTY : COMPACT);
}

const THROUGH_DOUBLES: Style = {
  number(number) {
    if (number.isInteger) return String(BigInt(number.text));
    const value = Number(number.text);
    return Number.isFinite(value) ? formatDouble(value) : `"${value}"`;
  },
};

/** A part of a document as Spark copies it out: compact, with fractions written as doubles. */
export function copyJson(json: Json): string {
  return print(json, THROUGH_DOUBLES);
}
