/** WITH RECURSIVE. */
import { defineSetting, parsePositiveInteger, SparkError } from '@firesteel/base';
import { sameType, type DataType } from '@firesteel/columnar';
import { commonType, sqlTypeName } from '@firesteel/functions';
import { newColumn } from '../../expression/build';
import type { Column } from '../../expression/nodes';
import type { Join, Plan } from '../../plan/nodes';
import { outputOf } from '../../plan/output';
import { planTree } from '../../plan/traverse';
import type { CteNode, QueryNode, SetOperationNode } from '../../syntax';
import type { Context } from '../context';
import { subqueriesOf } from '../expressions/subqueries';
import { exposing, seal, type Resolved } from '../resolved';
import { defineCtes } from './ctes';
import { resolveQuery } from './resolve';
import { castOutput, checkColumnCounts, combine } from './set-operations';
import { renameAll } from './tables';

const RECURSION_LIMIT = defineSetting({
  key: 'spark.sql.cteRecursionLevelLimit',
  description: 'The most rounds that a recursive CTE may take, or -1 for any number.',
  fallback: '100',
  parse: (text) => (text.trim() === '-1' ? Infinity : parsePositiveInteger(text)),
});

let lastRecursionId = 0;

/** A definition under WITH RECURSIVE, which need not in fact name itself. */
export function resolveRecursive(definition: CteNode, outer: Context): Resolved {
  const name = definition.name.toLowerCase();
  const naming = (context: Context, use: () => Resolved): Context => {
    return { ...context, ctes: new Map(context.ctes).set(name, use) };
  };
  const refuse = (): never => {
    throw new SparkError(
      'INVALID_RECURSIVE_CTE',
      `\`${definition.name}\` can only name itself after the last UNION ALL of its definition.`,
    );
  };

  let context = naming(outer, refuse);
  let query: QueryNode = definition.query;
  for (; query.kind === 'with'; query = query.input) context = defineCtes(query, context);
  if (query.kind !== 'setOperation' || query.operator !== 'union') {
    return renameAll(resolveQuery(query, context), definition.columns);
  }

  const starts = query.inputs.slice(0, -1).map((input) => resolveQuery(input, context));
  const first = starts.length > 1 ? combine(query, starts, context) : starts[0];
  const anchor = renameAll(first, definition.columns);
  const id = ++lastRecursionId;
  const lastRound = (): Resolved =>
    exposing({ kind: 'recursionInput', id, output: columnsLike(anchor) });
  // An inner CTE of the same name hides this one.
  const isHidden = context.ctes.get(name) !== refuse;
  const step = resolveQuery(query.inputs.at(-1)!, isHidden ? context : naming(context, lastRound));
  if (!readsLastRound(step.plan, id)) return combine(query, [anchor, step], context);

  const maxDepth = definition.maxDepth ?? context.host.settings().get(RECURSION_LIMIT);
  return recursion(query, anchor, step, id, maxDepth);
}

function recursion(
  union: SetOperationNode,
  anchor: Resolved,
  step: Resolved,
  id: number,
  maxDepth: number,
): Resolved {
  if (!union.all) {
    throw new SparkError(
      'UNION_NOT_SUPPORTED_IN_RECURSIVE_CTE',
      'A recursive CTE must use UNION ALL. Remove duplicates in the query that reads it.',
    );
  }
  checkColumnCounts('UNION', [anchor, step]);
  checkPlaces(step.plan, id);
  const output = columnsLike(anchor);
  step.scope.columns.forEach(({ type }, i) => checkFits(type, output[i]));
  const types = output.map(({ type }) => type);
  const plans = { anchor: seal(anchor), step: castOutput(seal(step), types) };
  return exposing({ kind: 'recursion', id, ...plans, output, maxDepth });
}

function columnsLike({ scope }: Resolved): Column[] {
  return scope.visible.map(({ name, column }) => newColumn(name, column.type));
}

function checkFits(type: DataType, column: Column): void {
  const common = commonType([column.type, type]);
  if (common && sameType(common, column.type)) return;
  throw new SparkError(
    'CANNOT_MERGE_INCOMPATIBLE_DATA_TYPE',
    `\`${column.name}\` starts as ${sqlTypeName(column.type)}, which cannot hold the ` +
      `${sqlTypeName(type)} of later rounds. Cast it in the first part of the UNION ALL.`,
  );
}

/** Whether a plan reads the last round of a recursion around it: of that one, if there is an `id`. */
export function readsLastRound(plan: Plan, id?: number, own: readonly number[] = []): boolean {
  if (plan.kind === 'recursionInput') return id ? plan.id === id : !own.includes(plan.id);
  const inner = plan.kind === 'recursion' ? [...own, plan.id] : own;
  const parts = [...planTree.children(plan), ...subqueriesOf(plan)];
  return parts.some((part) => readsLastRound(part, id, inner));
}

/** A round must add rows for each row of the last on its own, or the recursion has no meaning. */
function checkPlaces(step: Plan, id: number): void {
  for (const plan of planTree.descendants(step)) {
    for (const subquery of subqueriesOf(plan)) checkPlaces(subquery, id);
    if (wholeInputsOf(plan).some((part) => readsLastRound(part, id))) {
      throw new SparkError(
        'INVALID_RECURSIVE_REFERENCE.PLACE',
        'A recursive CTE cannot name itself under an aggregate, a window or a ' +
          'sort, or on the optional side of a join.',
      );
    }
  }
}

/** The inputs of which a node needs every row before it knows any of its own. */
function wholeInputsOf(plan: Plan): readonly Plan[] {
  switch (plan.kind) {
    case 'aggregate': {
      const isDistinct =
        plan.aggregates.length === 0 &&
        plan.input.kind !== 'recursionInput' &&
        plan.keys.length === outputOf(plan.input).length;
      return isDistinct ? [] : [plan.input];
    }
    case 'window':
    case 'sort':
      return [plan.input];
    case 'join':
      return optionalSidesOf(plan);
    default:
      return [];
  }
}

function optionalSidesOf({ type, left, right }: Join): readonly Plan[] {
  if (type === 'inner') return [];
  if (type === 'full') return [left, right];
  return type === 'right' ? [left] : [right];
}
