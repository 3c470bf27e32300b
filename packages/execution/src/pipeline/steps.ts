/**
 * Emits a pipeline's steps. A step drops a row with `continue`, and multiplies it by opening a loop
 * that it leaves open, so that all later steps land inside.
 */
import { argumentOf, definitionOf } from '@firesteel/planner';
import { emitExpression, emitGuard } from '../codegen/expressions';
import { assign, boxed, boxedOperand, declareResult } from '../codegen/operand';
import type { Scope } from '../codegen/scope';
import { emitKeyFilter } from './key-set';
import { emitProbe } from './probe';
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
  for (const { column, expression } of items) {
    const isRename = expression.kind === 'column';
    scope.set(column, isRename ? scope.slot(expression) : emitExpression(scope, expression));
  }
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
