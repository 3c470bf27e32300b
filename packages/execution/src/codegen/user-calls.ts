/** Emits calls of users' own functions. */
import type { UserCallParts } from '@firesteel/functions';
import type { Call } from '@firesteel/planner';
import type { Emitter } from './emitter';
import { fillerFor, NEVER, valueOf, type Operand } from './operand';

function emitArgument(code: Emitter, operand: Operand, read: unknown): string {
  const plain = valueOf(code, operand);
  const value = read ? `${code.kernel(`read_${operand.type.kind}`, read)}(${plain})` : plain;
  return code.define(
    'argument',
    operand.isNull === NEVER ? value : `${operand.isNull} ? null : ${value}`,
  );
}

export function emitUserCall(
  code: Emitter,
  { name, type, definition, position }: Call,
  parts: UserCallParts,
  operands: readonly Operand[],
): Operand {
  // The name is the engine's own. With it, loops that call other functions differ in source.
  code.line(`// ${name}`);
  code.markPosition(position);
  const args = operands.map((operand, i) => emitArgument(code, operand, parts.readers[i]));
  const wait = definition?.user?.concurrency ? 'await ' : '';
  const returned = code.variable('returned', 'null');
  code.block('try', () => {
    // Not a kernel: each task has its own copy of the function's variables.
    code.line(`${returned} = ${wait}${code.constant('udf', parts.call)}(${args.join(', ')});`);
  });
  code.block('catch (error)', () => {
    code.line(
      `throw ${code.constant('explain', parts.explain)}(${['error', ...args].join(', ')});`,
    );
  });

  const value = code.variable('value', fillerFor(type));
  const isNull = code.variable('isNull', 'false');
  code.line(`if (${code.call(parts.needsNoWriting, returned)}) ${value} = ${returned};`);
  code.block('else', () => {
    const written = code.define('written', `${code.kernel('write', parts.write)}(${returned})`);
    code.line(`if (${written} === null) ${isNull} = true;`);
    code.line(`else ${value} = ${written};`);
  });
  return { type, value, isNull };
}
