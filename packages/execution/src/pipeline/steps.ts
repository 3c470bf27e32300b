/**
 * Emits a pipeline's steps. A step drops a row with `continue`, and multiplies it by opening a loop
 * that it leaves open, so that all later steps land inside.
 */
import { argumentOf, definitionOf, type Assignment } from '@firesteel/planner';
import { emitExpression, emitGuard } from '../codegen/expressions';
import { assign, boxed, boxedOperand, declareResult } from '../codegen/operand';
import type { Scope } from '../codegen/scope';
import { emitEach, partsOf, weightOf } from '../codegen/splitting';
import { emitKeyFilter } from '../joins/key-set';
import { emitProbe } from '../joins/probe';
import type { ExpandStep, GenerateStep, ProjectStep, Step } from './spec';

export function emitStep(scope: Scope, step: Step): void {
  switch (step.kind) {
    case 'filter':
      return emitGuard(scope, step.condition);
    case 'project':
      return emitProject(scope, step);
    case 'keyFilter':
      return emitKeyFilter(scope, step);
    case 'probe':
      return emitProbe(scope, step);
    case 'expand':
      return emitExpand(scope, step);
    case 'generate':
      return emitGenerate(scope, step);
  }
}

function emitProject(scope: Scope, { items }: ProjectStep): void {
  const { code } = scope;
  for (const { column, expression } of items) {
    if (expression.kind === 'column') scope.set(column, scope.slot(expression));
  }
  const computed = items.filter((item) => item.expression.kind !== 'column');
  const weigh = (item: Assignment): number => weightOf(item.expression);
  if (partsOf(computed, weigh).length === 1) {
    for (const { column, expression } of computed)
      scope.set(column, emitExpression(scope, expression));
    return;
  }
  // The values have to outlive the inner functions that compute them.
  for (const { column } of computed) scope.set(column, declareResult(code, column.type));
  emitEach(code, computed, weigh, ({ column, expression }) => {
    assign(code, scope.read(column), emitExpression(scope, expression));
  });
}

function emitExpand(scope: Scope, { output, projections }: ExpandStep): void {
  const { code } = scope;
  const way = code.name('way');
  code.open(`for (let ${way} = 0; ${way} < ${projections.length}; ${way}++)`);
  const results = output.map((column) => declareResult(code, column.type));
  projections.forEach((projection, index) => {
    code.block(`if (${way} === ${index})`, () => {
      projection.forEach((expression, i) =>
        assign(code, results[i], emitExpression(scope, expression)),
      );
    });
  });
  output.forEach((column, i) => scope.set(column, results[i]));
}

function emitGenerate(scope: Scope, { name, args, outer, columns }: GenerateStep): void {
  const { code } = scope;
  const definition = definitionOf(name, 'generator');
  const run = code.constant(name, definition.bind(args.map(argumentOf), scope.environment).run);
  const values = args.map((arg) => boxed(code, emitExpression(scope, arg)));
  const rows = code.variable('generated', `${run}(${values.join(', ')})`);
  if (outer || definition.outer) {
    code.line(
      `if (${rows}.length === 0) ${rows} = ${code.constant('nullRow', [columns.map(() => null)])};`,
    );
  }
  const fields = code.name('fields');
  code.open(`for (const ${fields} of ${rows})`);
  columns.forEach((column, i) => {
    scope.set(column, boxedOperand(column.type, code.define('field', `${fields}[${i}]`)));
  });
}
