import { SparkError } from '@firesteel/base';
import { sameType, type DataType } from '@firesteel/columnar';
import { sqlTypeName } from '@firesteel/functions';
import { cast, newColumn } from '../../expression/build';
import { passThrough, project } from '../../plan/build';
import type { Plan } from '../../plan/nodes';
import { outputOf } from '../../plan/output';
import type { SetOperationNode } from '../../syntax';
import type { Context } from '../context';
import { commonTypeOrShape } from '../expressions/builder';
import { movedTo, seal, type Resolved } from '../resolved';
import { alignByName } from './by-name';
import { refuseMaps } from './distinct';
import { resolveQuery } from './resolve';

export function resolveSetOperation(node: SetOperationNode, context: Context): Resolved {
  const inputs = node.inputs.map((input) => resolveQuery(input, context));
  return combine(node, inputs, context);
}

/** The result takes its names from the first input, and its types from all. */
export function combine(
  { operator, all, byName }: SetOperationNode,
  written: readonly Resolved[],
  context: Context,
): Resolved {
  const operation = operator.toUpperCase();
  const inputs = byName ? alignByName(written, byName.allowMissingColumns, context) : written;
  checkColumnCounts(operation, inputs);
  const { visible } = inputs[0].scope;
  const output = visible.map(({ name }, i) => {
    const types = inputs.map(({ scope }) => scope.visible[i].column.type);
    return newColumn(name, columnType(operation, types, i));
  });
  if (operator !== 'union' || !all) refuseMaps(output, operation);
  const types = output.map(({ type }) => type);
  const plans = inputs.map((input) => castOutput(seal(input), types));
  const parts = operator === 'union' && all ? plans.flatMap(unionParts) : plans;
  return movedTo({ kind: 'setOperation', operator, all, inputs: parts, output }, inputs[0]);
}

/** Keeps a long chain of `df.union(...)` one node deep. */
function unionParts(plan: Plan): readonly Plan[] {
  const isUnionAll = plan.kind === 'setOperation' && plan.operator === 'union' && plan.all;
  return isUnionAll ? plan.inputs : [plan];
}

export function checkColumnCounts(operation: string, inputs: readonly Resolved[]): void {
  const counts = inputs.map(({ scope }) => scope.visible.length);
  const odd = counts.findIndex((count) => count !== counts[0]);
  if (odd < 0) return;
  throw new SparkError(
    'NUM_COLUMNS_MISMATCH',
    `The first input of ${operation} has ${counts[0]} columns, and input ${odd + 1} has ${counts[odd]}.`,
  );
}

function columnType(operation: string, types: readonly DataType[], index: number): DataType {
  const type = commonTypeOrShape(types);
  if (type) return type;
  const names = [...new Set(types.map(sqlTypeName))].join(' and ');
  throw new SparkError(
    'INCOMPATIBLE_COLUMN_TYPE',
    `Column ${index + 1} of ${operation} mixes ${names}. Cast them to one type.`,
  );
}

export function castOutput(plan: Plan, types: readonly DataType[]): Plan {
  const output = outputOf(plan);
  if (output.every((column, i) => sameType(column.type, types[i]))) return plan;
  const items = output.map((column, i) => {
    if (sameType(column.type, types[i])) return passThrough(column);
    return { column: newColumn(column.name, types[i]), expression: cast(column, types[i]) };
  });
  return project(plan, items);
}
