import { locate } from '@firesteel/base';
import { newColumn } from '../../expression/build';
import type { Plan } from '../../plan/nodes';
import { outputOf } from '../../plan/output';
import { outerReferencesOf } from '../../plan/references';
import type { CteNode, WithNode } from '../../syntax';
import type { Context } from '../context';
import { movedTo, renew, seal, type Resolved } from '../resolved';
import { readsLastRound, resolveRecursive } from './recursion';
import { resolveQuery } from './resolve';
import { renameAll } from './tables';

let lastSharedId = 0;

export function resolveWith(node: WithNode, context: Context): Resolved {
  return resolveQuery(node.input, defineCtes(node, context));
}

/** The context of the query that follows WITH. */
export function defineCtes(node: WithNode, context: Context): Context {
  const ctes = new Map(context.ctes);
  const inner = { ...context, ctes, hints: undefined };

  for (const definition of node.definitions) {
    const name = definition.name.toLowerCase();
    const resolved = resolveDefinition(definition, node.recursive, inner);
    const plan = seal(resolved);
    const standsAlone = outerReferencesOf(plan).size === 0 && !readsLastRound(plan);
    const original = movedTo(standsAlone ? share(plan) : plan, resolved);
    ctes.set(name, () => renew(original));
  }
  return { ...context, ctes };
}

function resolveDefinition(definition: CteNode, recursive: boolean, context: Context): Resolved {
  try {
    if (recursive) return resolveRecursive(definition, context);
    return renameAll(resolveQuery(definition.query, context), definition.columns);
  } catch (error) {
    throw locate(error, definition.position);
  }
}

/** The optimizer writes a shared plan out again where it has one reader, or costs little. */
function share(input: Plan): Plan {
  const output = outputOf(input).map(({ name, type }) => newColumn(name, type));
  return { kind: 'shared', id: ++lastSharedId, input, output };
}
