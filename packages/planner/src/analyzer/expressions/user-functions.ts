/** Calls of users' own functions. */
import { unsupported } from '@firesteel/base';
import { findFunction, type FunctionDefinition } from '@firesteel/functions';
import type { Catalog } from '../../catalog';
import type { Expression } from '../../expression/nodes';
import type { CallNode } from '../../syntax';
import type { Builder } from './builder';
import { applyFunction } from './calls';

/** The function that a call is of. A registered one hides a built-in one of the same name. */
export function findCallee(node: CallNode, catalog?: Catalog): FunctionDefinition | undefined {
  return node.definition ?? catalog?.userFunction(node.name) ?? findFunction(node.name);
}

export function givesRows(definition: FunctionDefinition | undefined): boolean {
  return definition?.kind === 'generator' || Boolean(definition?.user?.givesRows);
}

/** As `applyFunction`, for a definition that may be a user's. */
export function applyCallee(
  definition: FunctionDefinition,
  args: readonly Expression[],
  builder: Builder,
): Expression {
  const { user, name } = definition;
  if (!user) return applyFunction(definition, args, builder);
  if (user.concurrency && builder.site.parameters?.size) {
    const reason = `\`${name}\` is async, so a lambda cannot call it. Explode the array first, or pass it whole.`;
    throw unsupported('LAMBDA_FUNCTION_WITH_ASYNC_UDF', reason);
  }
  const names = args.map((argument) => builder.nameOf(argument));
  const result = applyFunction(user.forArguments(names), args, builder);
  return user.givesRows ? builder.call('inline', result) : result;
}
