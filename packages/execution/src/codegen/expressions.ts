/** Emits expressions. Only control flow is written here: whatever computes is a kernel. */
import { internalError } from '@firesteel/base';
import { BOOLEAN } from '@firesteel/columnar';
import { bindMembership, type Kernel } from '@firesteel/functions';
import {
  canFail,
  compare,
  conjuncts,
  expressionTree,
  fingerprint,
  isDeterministic,
  kernelOf,
  or,
  type Case,
  type Coalesce,
  type Expression,
  type GetField,
  type InList,
  type Junction,
  type Lambda,
} from '@firesteel/planner';
import { dictionaryColumnOf, emitPerEntry } from './dictionary-predicates';
import {
  anyOf,
  assign,
  boxed,
  boxedOperand,
  declareResult,
  isTrue,
  lasting,
  literalOperand,
  NEVER,
  valueOf,
  type Operand,
} from './operand';
import type { Scope } from './scope';
import { emitApart, partsOf, weightOf } from './splitting';
import { emitUserCall } from './user-calls';

export function emitExpression(scope: Scope, node: Expression): Operand {
  if (node.kind === 'column') return scope.read(node);
  if (node.kind === 'literal') return literalOperand(scope.code, node.type, node.value);
  if (!isDeterministic(node)) return lasting(scope.code, emitNode(scope, node));
  return scope.code.once(fingerprint(node), () => {
    const column = dictionaryColumnOf(scope, node);
    if (!column) return lasting(scope.code, emitNode(scope, node));
    return emitPerEntry(scope, column, () => emitNode(scope, node));
  });
}

/** Skips to the next turn of the innermost loop unless the condition is TRUE. */
export function emitGuard(scope: Scope, condition: Expression): void {
  const { code } = scope;
  const parts = partsOf(conjuncts(condition), weightOf);
  function emitTests(tests: readonly Expression[], leave: string): void {
    for (const test of tests) code.line(`if (!${isTrue(emitExpression(scope, test))}) ${leave}`);
  }

  if (parts.length === 1) return emitTests(parts[0], 'continue;');
  for (const part of parts) {
    const passes = code.variable('passes', 'false');
    emitApart(code, () => {
      emitTests(part, 'return;');
      code.line(`${passes} = true;`);
    });
    code.line(`if (!${passes}) continue;`);
  }
}

function emitNode(
  scope: Scope,
  node: Exclude<Expression, { kind: 'column' | 'literal' }>,
): Operand {
  switch (node.kind) {
    case 'call':
    case 'cast':
    case 'compare':
      return emitKernel(
        scope,
        node,
        kernelOf(node, scope.environment),
        expressionTree.children(node),
      );
    case 'and':
    case 'or':
      return emitJunction(scope, node);
    case 'not': {
      const { value, isNull } = emitExpression(scope, node.operand);
      return { type: BOOLEAN, value: `(!${value})`, isNull };
    }
    case 'isNull':
      return { type: BOOLEAN, value: emitExpression(scope, node.operand).isNull, isNull: NEVER };
    case 'in':
      return emitInList(scope, node);
    case 'case':
      return emitCase(scope, node);
    case 'coalesce':
      return emitCoalesce(scope, node);
    case 'field':
      return emitField(scope, node);
    case 'lambda':
      return emitLambda(scope, node);
    case 'subquery':
      throw internalError('A subquery reached code generation.');
  }
}

const OPERATOR_NAMES: ReadonlyMap<string, string> = new Map([
  ['+', 'add'],
  ['-', 'subtract'],
  ['*', 'multiply'],
  ['/', 'divide'],
  ['%', 'remainder'],
  ['=', 'equal'],
  ['<>', 'notEqual'],
  ['<', 'less'],
  ['<=', 'atMost'],
  ['>', 'greater'],
  ['>=', 'atLeast'],
]);

/** Loops that call other kernels must differ in source, or they would share V8's type feedback. */
function kernelName(node: Expression, operands: readonly Expression[]): string {
  let name: string = node.kind;
  if (node.kind === 'call') name = node.name;
  if (node.kind === 'compare') name = node.operator;
  return `${OPERATOR_NAMES.get(name) ?? name}_${operands[0]?.type.kind ?? ''}`;
}

function emitKernel(
  scope: Scope,
  node: Expression,
  kernel: Kernel,
  operands: readonly Expression[],
): Operand {
  const { code } = scope;
  if (kernel.parts && node.kind === 'call') {
    const args = operands.map((operand) => emitExpression(scope, operand));
    return emitUserCall(code, node, kernel.parts, args);
  }
  const name = kernelName(node, operands);
  const run = isDeterministic(node)
    ? code.kernel(name, kernel.run)
    : code.constant(name, kernel.run);
  const mayGiveNull = (kernel.takesNulls || kernel.returnsNull) && !kernel.neverNull;

  function call(args: readonly Operand[]): Operand {
    const pass = kernel.takesNulls ? boxed : valueOf;
    const sources = args.map((arg) => pass(code, arg, kernel.takesUtf8));
    if (!kernel.infallible) code.markPosition(node.position);
    const value = code.define('value', `${run}(${sources.join(', ')})`);
    const isNull = mayGiveNull ? `(${value} === null)` : NEVER;
    return { type: node.type, value, isNull, isUtf8: kernel.returnsUtf8 };
  }

  // As in Spark, a null operand spares the later ones, which matters only if they can throw.
  const firstGuarded = operands.findIndex((operand, i) => i > 0 && canFail(operand));
  const eagerCount = kernel.takesNulls || firstGuarded < 0 ? operands.length : firstGuarded;
  const args = operands.slice(0, eagerCount).map((operand) => emitExpression(scope, operand));
  const anyNull = anyOf(args.map((arg) => arg.isNull));
  if (kernel.takesNulls || (anyNull === NEVER && args.length === operands.length))
    return call(args);

  const result = declareResult(code, node.type, kernel.returnsUtf8 ?? false);
  const label = code.name('call');
  code.block(`${label}: if (!${anyNull})`, () => {
    for (const operand of operands.slice(eagerCount)) {
      const arg = emitExpression(scope, operand);
      if (arg.isNull !== NEVER) code.line(`if (${arg.isNull}) break ${label};`);
      args.push(arg);
    }
    assign(code, result, call(args));
  });
  return result;
}

/** Emits branches one after another. Each may leave with the statement that it is handed. */
function emitBranches(scope: Scope, hint: string, emitBody: (leave: string) => void): void {
  const label = scope.code.name(hint);
  scope.code.block(`${label}:`, () => emitBody(`break ${label};`));
}

function emitExpressionApart(scope: Scope, node: Expression): Operand {
  const result = declareResult(scope.code, node.type);
  emitApart(scope.code, () => assign(scope.code, result, emitExpression(scope, node)));
  return result;
}

function emitJunction(scope: Scope, node: Junction): Operand {
  const { code } = scope;
  const { kind } = node;
  const parts = partsOf(node.operands, weightOf);
  const isWhole = parts.length === 1;
  const operands = isWhole ? node.operands : parts.map((part) => ({ ...node, operands: part }));
  const decisive = kind === 'or';
  const value = code.variable(kind, String(!decisive));
  const isNull = code.variable('isNull', 'false');
  emitBranches(scope, 'operands', (leave) => {
    for (const expression of operands) {
      const operand = (isWhole ? emitExpression : emitExpressionApart)(scope, expression);
      code.line(`if (${operand.isNull}) ${isNull} = true;`);
      code.block(`else if (${decisive ? '' : '!'}${operand.value})`, () => {
        code.line(`${value} = ${decisive};`);
        code.line(`${isNull} = false;`);
        code.line(leave);
      });
    }
  });
  return { type: BOOLEAN, value, isNull };
}

function emitInList(scope: Scope, node: InList): Operand {
  const { operand, list } = node;
  const constants = list.flatMap((item) =>
    item.kind === 'literal' && item.value !== null ? [item.value] : [],
  );
  if (list.length > 0 && constants.length === list.length) {
    return emitKernel(scope, node, bindMembership(operand.type, constants), [operand]);
  }
  const column = scope.temporary(emitExpression(scope, operand));
  const known = list.filter((item) => item.kind === 'literal' && item.value !== null);
  const others = list.filter((item) => item.kind !== 'literal' || item.value === null);
  const tests = others.map((item) => compare('=', column, item));
  if (known.length > 0) tests.unshift({ ...node, operand: column, list: known });
  return emitExpression(scope, or(tests));
}

function emitCase(scope: Scope, { type, branches, otherwise }: Case): Operand {
  const { code } = scope;
  const result = declareResult(code, type);
  const isTaken = code.variable('isTaken', 'false');
  function emitPart(part: Case['branches']): void {
    emitBranches(scope, 'branches', (leave) => {
      for (const { when, then } of part) {
        code.block(`if (${isTrue(emitExpression(scope, when))})`, () => {
          assign(code, result, emitExpression(scope, then));
          code.line(`${isTaken} = true;`);
          code.line(leave);
        });
      }
    });
  }

  const parts = partsOf(branches, ({ when, then }) => weightOf(when) + weightOf(then));
  if (parts.length === 1) emitPart(branches);
  else
    for (const part of parts)
      code.block(`if (!${isTaken})`, () => emitApart(code, () => emitPart(part)));
  code.block(`if (!${isTaken})`, () => assign(code, result, emitExpression(scope, otherwise)));
  return result;
}

function emitCoalesce(scope: Scope, { type, operands }: Coalesce): Operand {
  const result = declareResult(scope.code, type);
  emitBranches(scope, 'coalesce', (leave) => {
    for (const operand of operands) {
      assign(scope.code, result, emitExpression(scope, operand));
      scope.code.line(`if (!${result.isNull}) ${leave}`);
    }
  });
  return result;
}

function emitField(scope: Scope, { type, operand, index }: GetField): Operand {
  const { value, isNull } = emitExpression(scope, operand);
  return boxedOperand(type, scope.code.define('field', `${isNull} ? null : ${value}[${index}]`));
}

function emitLambda(scope: Scope, { parameters, body }: Lambda): Operand {
  const { code } = scope;
  const names = parameters.map((parameter) => {
    const name = code.name('parameter');
    scope.set(parameter, boxedOperand(parameter.type, name));
    return name;
  });
  const value = code.name('lambda');
  code.block(`function ${value}(${names.join(', ')})`, () => {
    const outerSite = code.define('outerSite', 'site');
    const result = code.define('value', boxed(code, emitExpression(scope, body)));
    code.line(`site = ${outerSite};`);
    code.line(`return ${result};`);
  });
  // The type only keeps the function from being converted as if it were a STRING.
  return { type: BOOLEAN, value, isNull: NEVER };
}
