import { SparkError } from '@firesteel/base';
import { STRING } from '@firesteel/columnar';
import { literal, newColumn } from '../../expression/build';
import type { Column, Expression } from '../../expression/nodes';
import { expressionTree } from '../../expression/traverse';
import { extend, passThrough } from '../../plan/build';
import type { Plan } from '../../plan/nodes';
import { outputOf } from '../../plan/output';
import { expressionsOf, mapExpressions, mapInputs, planTree } from '../../plan/traverse';
import { select } from '../columns';

function isFileName(node: Expression): boolean {
  return node.kind === 'call' && node.name === 'input_file_name';
}

/** Turns `input_file_name()` into a column of the scan below. With no such scan, it stays empty. */
export function readFileNames(plan: Plan): Plan {
  if (!expressionsOf(plan).some((each) => expressionTree.some(each, isFileName))) return plan;
  const column = newColumn('input_file_name()', STRING);
  const widened = inputsWithFileName(plan, column);
  if (!widened) return plan;
  const replace = (node: Expression): Expression => (isFileName(node) ? column : node);
  const rewritten = mapExpressions(widened, (each) => expressionTree.transformUp(each, replace));
  return select(rewritten, outputOf(plan));
}

function inputsWithFileName(plan: Plan, column: Column): Plan | undefined {
  const widened = mapInputs(plan, (input) => withFileName(input, column) ?? input);
  const inputs = planTree.children(plan);
  const changed = planTree.children(widened).filter((input, i) => input !== inputs[i]);
  if (changed.length <= 1) return changed.length === 1 ? widened : undefined;
  throw new SparkError(
    'MULTI_SOURCES_UNSUPPORTED_FOR_EXPRESSION',
    'Both sides of the join read files, so `input_file_name()` could mean either. Add it as a column before the join.',
  );
}

/** The plan with one more column, if each of its rows comes from a file. */
function withFileName(plan: Plan, column: Column): Plan | undefined {
  switch (plan.kind) {
    case 'scan': {
      const relation = plan.relation.withFileName?.();
      if (!relation) return undefined;
      const fields = [...plan.fields, relation.fields.length - 1];
      return { ...plan, relation, fields, output: [...plan.output, column] };
    }
    case 'project': {
      const input = withFileName(plan.input, column);
      return input && { ...plan, input, items: [...plan.items, passThrough(column)] };
    }
    case 'setOperation': {
      const inputs = plan.inputs.map((input) => {
        const own = newColumn(column.name, STRING);
        const widened = withFileName(input, own);
        if (widened) return select(widened, [...outputOf(input), own]);
        return extend(input, [{ column: own, expression: literal(STRING, '') }]);
      });
      return { ...plan, inputs, output: [...plan.output, column] };
    }
    case 'join': {
      const keepsRight = plan.type !== 'semi' && plan.type !== 'anti' && plan.type !== 'mark';
      if (keepsRight) return inputsWithFileName(plan, column);
      const left = withFileName(plan.left, column);
      return left && { ...plan, left };
    }
    case 'extend':
    case 'filter':
    case 'generate':
    case 'window':
    case 'sort':
    case 'limit':
    case 'repartition':
    case 'hint':
      return inputsWithFileName(plan, column);
    default:
      return undefined;
  }
}
