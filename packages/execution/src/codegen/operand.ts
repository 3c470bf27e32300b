import {
  grow,
  layoutOf,
  Utf8,
  writeUtf8,
  type DataType,
  type Layout,
  type Value,
} from '@firesteel/columnar';
import type { Emitter } from './emitter';

/**
 * A value in generated code. Whether it is null is kept apart, so that numbers are never boxed.
 * Both members are sources with no side effects.
 */
export interface Operand {
  readonly type: DataType;
  /** Of no use when the operand is null. */
  readonly value: string;
  readonly isNull: string;
  /** A STRING held as a `Utf8` span, not as a JavaScript string. */
  readonly isUtf8?: boolean;
  readonly literal?: Value;
}

export const NEVER = 'false';

/** What a variable holds while it is null. A value of the same kind lets V8 keep it in a register. */
const FILLERS: Partial<Record<Layout, string>> = {
  boolean: 'false',
  int: '0',
  double: '0',
  exact: '0',
};

export function fillerFor(type: DataType): string {
  return FILLERS[layoutOf(type)] ?? 'null';
}

export function anyOf(conditions: readonly string[]): string {
  const possible = [...new Set(conditions)].filter((condition) => condition !== NEVER);
  return possible.length > 1 ? `(${possible.join(' || ')})` : (possible[0] ?? NEVER);
}

/** The source of a test that a BOOLEAN operand is TRUE. */
export function isTrue({ value, isNull }: Operand): string {
  return isNull === NEVER ? value : `(!${isNull} && ${value})`;
}

export function literalOperand(code: Emitter, type: DataType, literal: Value): Operand {
  if (literal === null) return { type, value: fillerFor(type), isNull: 'true', literal };
  return { type, value: code.constant('literal', literal), isNull: NEVER, literal };
}

/** The operand for a variable that holds a `Value`, null included. */
export function boxedOperand(type: DataType, variable: string): Operand {
  return { type, value: variable, isNull: `(${variable} === null)` };
}

/** The source of an operand that is not null, with a STRING in the form asked for. */
export function valueOf(code: Emitter, operand: Operand, asUtf8 = false): string {
  const { type, value, isUtf8 = false, literal } = operand;
  if (type.kind !== 'string' || isUtf8 === asUtf8) return value;
  if (isUtf8) return `${value}.toString()`;
  if (typeof literal === 'string') return code.constant('literal', Utf8.from(literal));
  return `${code.constant('encoder', new SpanEncoder())}.encode(${value})`;
}

/** As `valueOf`, but null for a null. */
export function boxed(code: Emitter, operand: Operand, asUtf8 = false): string {
  const value = valueOf(code, operand, asUtf8);
  return operand.isNull === NEVER ? value : `(${operand.isNull} ? null : ${value})`;
}

/** An operand that stays valid while its code waits. A span would be moved on to other rows. */
export function lasting(code: Emitter, operand: Operand): Operand {
  if (!code.isAsync || !operand.isUtf8) return operand;
  return { ...operand, value: code.define('text', boxed(code, operand)), isUtf8: false };
}

/** Declares variables for a value that one of several branches will assign. It starts as null. */
export function declareResult(
  code: Emitter,
  type: DataType,
  isUtf8 = type.kind === 'string',
): Operand {
  const value = code.variable('result', fillerFor(type));
  return { type, value, isNull: code.variable('isNull', 'true'), isUtf8 };
}

export function assign(code: Emitter, target: Operand, source: Operand): void {
  const statement = `${target.value} = ${valueOf(code, source, target.isUtf8)};`;
  code.line(`${target.isNull} = ${source.isNull};`);
  code.line(source.isNull === NEVER ? statement : `if (!${target.isNull}) ${statement}`);
}

/** Turns strings into spans for one place in the code, reusing its memory. */
class SpanEncoder {
  private readonly span = new Utf8();

  encode(text: string): Utf8 {
    const { span } = this;
    if (span.bytes.length < 3 * text.length) span.bytes = grow(span.bytes, 6 * text.length);
    span.end = writeUtf8(text, span.bytes, 0);
    return span;
  }
}
