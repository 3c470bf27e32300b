import { internalError } from '@firesteel/base';
import { FIRST_FREE_TAG, type ByteReader } from '../bytes';
import { build } from './builders';
import { fill } from './fillers';
import { Instruction } from './recipe';
import { Waiting, type DeserializeHooks, type Revival } from './revival';

export async function readGraph(
  input: ByteReader,
  attachments: readonly unknown[],
  hooks: DeserializeHooks,
): Promise<unknown> {
  const machine = run(input, {
    reviveHandle: hooks.reviveHandle?.bind(hooks),
    canWait: true,
    attachments,
    untouched: new Set(),
  });
  let state = machine.next();
  while (!state.done) state = machine.next(await state.value);
  return state.value;
}

export function readGraphNow(input: ByteReader, attachments: readonly unknown[] = []): unknown {
  const state = run(input, { canWait: false, attachments, untouched: new Set() }).next();
  if (!state.done) throw internalError('A record cannot wait for a module.');
  return state.value;
}

function* run(input: ByteReader, revival: Revival): Generator<Promise<unknown>, unknown, unknown> {
  const stack: unknown[] = [];
  const built: unknown[] = [];
  const pop = (): unknown[] => stack.splice(stack.length - input.natural());

  for (;;) {
    const tag = input.byte();
    if (tag < FIRST_FREE_TAG) {
      stack.push(input.primitive(tag));
    } else if (tag === Instruction.Build) {
      const result = build(input.byte(), pop(), revival);
      const value = result instanceof Waiting ? yield result.promise : result;
      built.push(value);
      stack.push(value);
    } else if (tag === Instruction.Fill) {
      const code = input.byte();
      const parts = pop();
      const target = stack[stack.length - 1] as object;
      if (!revival.untouched.has(target)) fill(code, target, parts);
    } else if (tag === Instruction.Recall) stack.push(built[input.natural()]);
    else if (tag === Instruction.Bytes) stack.push(input.block());
    else if (tag === Instruction.Drop) pop();
    else if (tag === Instruction.End) return stack.pop();
    else throw new RangeError(`No instruction has the tag ${tag}.`);
  }
}
