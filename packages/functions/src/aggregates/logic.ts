/** Aggregates of booleans and of bits. */
import { BOOLEAN, toExact, type Exact } from '@firesteel/columnar';
import type { Documentation } from '../binding/parameters';
import type { FunctionDefinition } from '../definition';
import { Folds } from './accumulators/values';
import { aggregate, over } from './declare';

function logical(
  combine: (a: boolean, b: boolean) => boolean,
  documentation: Documentation,
): FunctionDefinition {
  return aggregate({
    ...documentation,
    parameters: [{ name: 'expr', type: BOOLEAN }],
    ignoresDuplicates: true,
    bind: () => ({ returns: BOOLEAN, state: [BOOLEAN], create: () => new Folds(combine) }),
  });
}

function bitwise(
  operation: (a: bigint, b: bigint) => bigint,
  documentation: Documentation,
): FunctionDefinition {
  const combine = (a: Exact, b: Exact): Exact => toExact(operation(BigInt(a), BigInt(b)));
  return aggregate({
    ...documentation,
    parameters: [{ name: 'expr', type: 'integral' }],
    bind: ({ inputs }) => ({ returns: inputs[0], state: inputs, create: () => new Folds(combine) }),
  });
}

export const logicFunctions: readonly FunctionDefinition[] = [
  logical((a, b) => a && b, {
    name: 'bool_and',
    aliases: ['every'],
    description: 'Whether all values that are not null are true.',
    examples: [{ sql: over('bool_and(x > 0)', '2, NULL, 5'), result: 'true' }],
  }),
  logical((a, b) => a || b, {
    name: 'bool_or',
    aliases: ['any', 'some'],
    description: 'Whether any value is true.',
    examples: [{ sql: over('bool_or(x > 5)', '2, NULL, 5'), result: 'false' }],
  }),
  bitwise((a, b) => a & b, {
    name: 'bit_and',
    description: 'The bits that are set in every value.',
    examples: [{ sql: over('bit_and(x)', '12, 10'), result: '8' }],
  }),
  bitwise((a, b) => a | b, {
    name: 'bit_or',
    description: 'The bits that are set in any value.',
    examples: [{ sql: over('bit_or(x)', '12, 10'), result: '14' }],
  }),
  bitwise((a, b) => a ^ b, {
    name: 'bit_xor',
    description: 'The bits that are set in an odd number of values.',
    examples: [{ sql: over('bit_xor(x)', '12, 10'), result: '6' }],
  }),
];
