/** Computes expressions that read no row, while planning. Rows go through generated code instead. */
import { internalError, locate } from '@firesteel/base';
import type { ListValue, Value } from '@firesteel/columnar';
import { bindComparison, invoke, type Environment } from '@firesteel/functions';
import { referencesOf } from '../plan/references';
import { kernelOf } from './bind';
import type { Call, Cast, Comparison, Expression, InList, Lambda } from './nodes';
import { callsUserFunction, isDeterministic } from './properties';
import { expressionTree } from './traverse';

/** Whether `evaluate` can compute the expression. A user's function runs only in a task. */
export function isFoldable(expression: Expression): boolean {
  if (expression.kind === 'literal') return true;
  if (expression.kind === 'lambda' || expression.kind === 'column') return false;
  return (
    referencesOf(expression).size === 0 &&
    !expressionTree.some(expression, (node) => node.kind === 'subquery') &&
    isDeterministic(expression) &&
    !callsUserFunction(expression)
  );
}

export function evaluate(expression: Expression, environment: Environment): Value {
  return new Evaluator(environment).value(expression);
}

class Evaluator {
  private readonly parameters = new Map<number, Value>();

  constructor(private readonly environment: Environment) {}

  value(node: Expression): Value {
    switch (node.kind) {
      case 'literal':
        return node.value;
      case 'call':
        return this.apply(node, node.args);
      case 'cast':
        return this.apply(node, [node.operand]);
      case 'compare':
        return this.apply(node, [node.left, node.right]);
      case 'and':
      case 'or':
        return junction(node.kind === 'or', node.operands, (operand) => this.value(operand));
      case 'not': {
        const value = this.value(node.operand);
        return value === null ? null : !value;
      }
      case 'isNull':
        return this.value(node.operand) === null;
      case 'in':
        return this.isIn(node);
      case 'case': {
        const taken = node.branches.find((branch) => this.value(branch.when) === true);
        return this.value(taken ? taken.then : node.otherwise);
      }
      case 'coalesce':
        return node.operands.reduce<Value>((found, operand) => found ?? this.value(operand), null);
      case 'field':
        return (this.value(node.operand) as ListValue | null)?.[node.index] ?? null;
      case 'column':
      case 'lambda':
      case 'subquery':
        if (node.kind === 'column' && this.parameters.has(node.id))
          return this.parameters.get(node.id)!;
        throw internalError(`A ${node.kind} cannot be computed while planning.`);
    }
  }

  private apply(node: Call | Cast | Comparison, operands: readonly Expression[]): Value {
    try {
      const kernel = kernelOf(node, this.environment);
      const values: Value[] = [];
      for (const operand of operands) {
        const value = operand.kind === 'lambda' ? this.closure(operand) : this.value(operand);
        // As in generated code, operands after a null are not evaluated.
        if (value === null && !kernel.takesNulls) return null;
        values.push(value as Value);
      }
      return invoke(
        kernel,
        operands.map((operand) => operand.type),
        values,
      );
    } catch (error) {
      throw locate(error, node.position);
    }
  }

  private closure({ parameters, body }: Lambda): (...args: Value[]) => Value {
    return (...args) => {
      parameters.forEach((parameter, i) => this.parameters.set(parameter.id, args[i]));
      return this.value(body);
    };
  }

  private isIn({ operand, list }: InList): Value {
    if (list.length === 0) return false;
    const value = this.value(operand);
    if (value === null) return null;
    const equals = bindComparison('=', operand.type);
    return junction(true, list, (item) => {
      return invoke(equals, [operand.type, item.type], [value, this.value(item)]);
    });
  }
}

/** Three-valued OR if `decisive` is true, and AND if it is false. */
function junction(
  decisive: boolean,
  operands: readonly Expression[],
  valueOf: (operand: Expression) => Value,
): Value {
  let result: Value = !decisive;
  for (const operand of operands) {
    const value = valueOf(operand);
    if (value === decisive) return decisive;
    if (value === null) result = null;
  }
  return result;
}
