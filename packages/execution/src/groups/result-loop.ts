/** Reads accumulators into vectors. One shared loop would box every number, so each kind has its own. */
import type { SourcePosition } from '@firesteel/base';
import { builderFor, type DataType, type Vector } from '@firesteel/columnar';
import type { Accumulator } from '@firesteel/functions';
import { Emitter } from '../codegen/emitter';
import { boxedOperand } from '../codegen/operand';
import { appendTo } from '../codegen/vectors';

export interface Reading {
  /** Tells this kind of accumulator from others. */
  readonly hint: string;
  readonly accumulator: Accumulator;
  /** A part of the state, or else the result. */
  readonly part?: number;
  readonly type: DataType;
  readonly position?: SourcePosition;
}

const NO_COLUMNS = [] as const;

export function readGroups(reading: Reading, start: number, end: number): Vector {
  const { hint, accumulator, part, type, position } = reading;
  const builder = builderFor(type, end - start);
  const code = new Emitter();
  const source = code.constant(hint, accumulator);
  const target = code.constant(`${type.kind}Builder`, builder);
  code.markPosition(position);
  code.block('for (; row < end; row++)', () => {
    const call = part === undefined ? 'result(row)' : `save(row, ${part})`;
    appendTo(code, target, boxedOperand(type, code.define('value', `${source}.${call}`)));
  });
  code.returnRow();
  code.instantiateLoop('', [])({ length: end, columns: NO_COLUMNS }, start);
  return builder.finish();
}
