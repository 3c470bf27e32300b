/** Finds the code behind resolved calls. Constant folding and generated loops both get it here. */
import { internalError } from '@firesteel/base';
import {
  bindCast,
  bindComparison,
  findAnyFunction,
  type AggregateBinding,
  type Argument,
  type Environment,
  type FunctionDefinition,
  type Kernel,
  type WindowBinding,
} from '@firesteel/functions';
import type { AggregateCall, Call, Callee, Cast, Comparison, Expression } from './nodes';
import { mergingStage, savingStage } from './stages';

type DefinitionOf<Kind> = Extract<FunctionDefinition, { kind: Kind }>;

/** How a resolved call refers to a function. */
export function calleeOf(definition: FunctionDefinition): Callee {
  return definition.user ? { name: definition.user.id, definition } : { name: definition.name };
}

/** The name that users know a call's function by. */
export function calleeName({ name, definition }: Callee): string {
  return definition?.name ?? name;
}

/** The definition behind a call, or a built-in name, that the analyzer has already checked. */
export function definitionOf<Kind extends FunctionDefinition['kind']>(
  callee: Callee | string,
  ...kinds: Kind[]
): DefinitionOf<Kind> {
  const { name, definition = findAnyFunction(name) }: Callee =
    typeof callee === 'string' ? { name: callee } : callee;
  if (definition && kinds.includes(definition.kind as Kind))
    return definition as DefinitionOf<Kind>;
  throw internalError(`The plan calls \`${name}\`, which is no ${kinds.join(' or ')} function.`);
}

export function argumentOf(expression: Expression): Argument {
  const { type } = expression;
  if (expression.kind === 'literal') return { type, constant: { value: expression.value } };
  return expression.kind === 'lambda' ? { type, arity: expression.parameters.length } : { type };
}

/** The kernel that computes a node from the values of its operands. */
export function kernelOf(node: Call | Cast | Comparison, environment: Environment): Kernel {
  switch (node.kind) {
    case 'call':
      return definitionOf(node, 'scalar').bind(node.args.map(argumentOf), environment);
    case 'cast':
      return bindCast(node.operand.type, node.type, node.mode, environment);
    case 'compare':
      return bindComparison(node.operator, node.left.type);
  }
}

/** What an accumulator is given for each row: the arguments, then the keys of WITHIN GROUP. */
export function inputsOf(call: AggregateCall): Expression[] {
  return [...call.args, ...(call.withinGroup ?? []).map((key) => key.expression)];
}

/** Binds a call of an aggregate or a window function. */
export function bindCall(
  call: AggregateCall,
  environment: Environment,
): AggregateBinding | WindowBinding {
  if (call.givesState)
    return savingStage(bindAggregate({ ...call, givesState: false }, environment));
  if (call.merges) return mergingStage(bindAggregate(call.merges, environment));
  const withinGroup = call.withinGroup?.map(({ expression, descending, nullsFirst }) => {
    return { type: expression.type, descending, nullsFirst };
  });
  const definition = definitionOf(call, 'aggregate', 'window');
  const clauses = { ignoreNulls: call.ignoreNulls, withinGroup };
  return definition.bind(inputsOf(call).map(argumentOf), environment, clauses);
}

export function bindAggregate(call: AggregateCall, environment: Environment): AggregateBinding {
  const binding = bindCall(call, environment);
  if ('create' in binding) return binding;
  throw internalError(`The window function \`${call.name}\` stands outside a window.`);
}
