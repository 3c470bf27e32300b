import { locate } from '@firesteel/base';
import type { QueryNode } from '../../syntax';
import type { Context } from '../context';
import { checkDepth } from '../limits';
import { exposing, type Resolved } from '../resolved';
import { resolveBySchema } from './by-schema';
import { resolveDropColumns, resolveRenameColumns, resolveWithColumns } from './columns';
import { resolveConform } from './conform';
import { resolveWith } from './ctes';
import { resolveDistinct } from './distinct';
import { resolveHint, resolveRepartition } from './distribution';
import { resolveFrame } from './frames';
import { resolveJoin } from './joins';
import { resolveLimit } from './limit';
import { resolveFilter, resolveSort } from './filter-and-sort';
import { resolvePivot } from './pivot';
import { resolveSample } from './sample';
import { resolveSelect } from './select';
import { resolveSetOperation } from './set-operations';
import { resolveLateralView, resolveTableFunction } from './table-functions';
import { resolveTable, resolveTableAlias, scan } from './tables';
import { resolveUnpivot } from './unpivot';
import { ONE_ROW, resolveValues } from './values';

export function resolveQuery(node: QueryNode, context: Context): Resolved {
  try {
    const resolved = resolveNode(node, context);
    checkDepth(resolved.plan);
    return resolved;
  } catch (error) {
    throw locate(error, node.position);
  }
}

function resolveNode(node: QueryNode, context: Context): Resolved {
  switch (node.kind) {
    case 'oneRow':
      return exposing(ONE_ROW);
    case 'table':
      return resolveTable(node, context);
    case 'source':
    case 'bound':
      return exposing(scan(context.memory.relationOf(node)));
    case 'frame':
      return resolveFrame(node, context);
    case 'deferred':
      return resolveQuery(context.memory.queryOf(node), context);
    case 'bySchema':
      return resolveBySchema(node, context);
    case 'values':
      return resolveValues(node, context);
    case 'tableFunction':
      return resolveTableFunction(node, context);
    case 'tableAlias':
      return resolveTableAlias(node, context);
    case 'join':
      return resolveJoin(node, context);
    case 'setOperation':
      return resolveSetOperation(node, context);
    case 'with':
      return resolveWith(node, context);
    case 'hint':
      return resolveHint(node, context);
    default:
      return resolveUnary(node, resolveQuery(node.input, context), context);
  }
}

type UnaryNode = Exclude<
  Extract<QueryNode, { input: QueryNode }>,
  { kind: 'tableAlias' | 'with' | 'hint' | 'bySchema' }
>;

function resolveUnary(node: UnaryNode, input: Resolved, context: Context): Resolved {
  switch (node.kind) {
    case 'select':
      return resolveSelect(node, input, context);
    case 'filter':
      return resolveFilter(node, input, context);
    case 'sort':
      return resolveSort(node, input, context);
    case 'limit':
      return resolveLimit(node, input, context);
    case 'distinct':
      return resolveDistinct(node, input);
    case 'lateralView':
      return resolveLateralView(node, input, context);
    case 'pivot':
      return resolvePivot(node, input, context);
    case 'unpivot':
      return resolveUnpivot(node, input, context);
    case 'sample':
      return resolveSample(node, input, context);
    case 'repartition':
      return resolveRepartition(node, input, context);
    case 'pipe':
      return { plan: input.plan, scope: input.scope };
    case 'withColumns':
      return resolveWithColumns(node, input, context);
    case 'dropColumns':
      return resolveDropColumns(node, input, context);
    case 'conform':
      return resolveConform(node, input, context);
    case 'renameColumns':
      return resolveRenameColumns(node, input);
  }
}
