import type { Column } from '../../expression/nodes';
import { passThrough, project } from '../../plan/build';
import type { Aggregate, Extend, Plan, Project, Shared } from '../../plan/nodes';
import { idsOf, outputOf } from '../../plan/output';
import { referencesOf } from '../../plan/references';
import { expressionsOf, mapInputs } from '../../plan/traverse';
import { remembered } from '../../tree';
import { isPassThrough, select } from '../columns';
import { mapSubqueries, nodesOf, walkUp } from '../rule';

type Ids = ReadonlySet<number>;

/**
 * Drops every column that nothing reads, down to the scans. Only the columns go: each node still
 * gives the same rows. A shared plan keeps what any of its readers needs.
 */
export function pruneColumns(root: Plan): Plan {
  const pruner = new Pruner();
  const pruned = pruner.whole(root);
  // Readers come before what they read, so by its turn a shared plan's needs are all known.
  const lastReaders = new Map<number, Shared>();
  for (const node of nodesOf(root).filter((each) => each.kind === 'shared')) {
    lastReaders.delete(node.id);
    lastReaders.set(node.id, node);
  }
  const inputs = new Map<number, Plan>();
  for (const { id, input } of lastReaders.values()) {
    const positions = pruner.sharedNeeds.get(id);
    if (positions) inputs.set(id, pruner.exactly(input, pick(outputOf(input), positions)));
  }
  if (inputs.size === 0) return pruned;

  const relink = walkUp((node) => {
    if (node.kind !== 'shared') return node;
    const output = pick(node.output, pruner.sharedNeeds.get(node.id)!);
    return { ...node, input: relink(inputs.get(node.id)!), output };
  });
  return relink(pruned);
}

function pick<T>(items: readonly T[], positions: ReadonlySet<number>): T[] {
  return items.filter((_, position) => positions.has(position));
}

function positionsIn(columns: readonly Column[], needed: Ids): Set<number> {
  return new Set(columns.flatMap(({ id }, position) => (needed.has(id) ? position : [])));
}

const ONE_ROW: Plan = { kind: 'values', output: [], rows: [[]] };

class Pruner {
  /** The positions that the readers of each shared plan need. */
  readonly sharedNeeds = new Map<number, Set<number>>();

  readonly whole = remembered((plan: Plan) => this.exactly(plan, outputOf(plan)));

  exactly(plan: Plan, columns: readonly Column[]): Plan {
    return select(this.prune(plan, idsOf(columns)), columns);
  }

  /** A plan with the needed columns, and perhaps more. `needed` may name others' columns too. */
  private prune(plan: Plan, needed: Ids): Plan {
    const keep = <T extends { column: Column }>(items: readonly T[]): T[] =>
      items.filter((item) => needed.has(item.column.id));
    if ('output' in plan) return this.pruneByPosition(plan, positionsIn(plan.output, needed));
    switch (plan.kind) {
      case 'project':
        return this.pruneProject({ ...plan, items: keep(plan.items) }, needed);
      case 'extend':
        return this.pruneExtend(plan, needed);
      case 'aggregate':
        return this.pruneAggregate({ ...plan, aggregates: keep(plan.aggregates) });
      case 'window': {
        const items = keep(plan.items);
        if (items.length === 0) return this.prune(plan.input, needed);
        return this.pruneInputs({ ...plan, items }, needed);
      }
      case 'join':
        if (plan.mark && !needed.has(plan.mark.id)) return this.prune(plan.left, needed);
        return this.pruneInputs(plan, needed);
      default:
        return this.pruneInputs(plan, needed);
    }
  }

  private pruneProject(plan: Project, needed: Ids): Plan {
    if (plan.items.every(isPassThrough)) return this.prune(plan.input, needed);
    return this.pruneInputs(plan, new Set());
  }

  private pruneExtend(plan: Extend, needed: Ids): Plan {
    const live = new Set(needed);
    const items = plan.items.toReversed().filter(({ column, expression }) => {
      if (!live.has(column.id)) return false;
      for (const id of referencesOf(expression).keys()) live.add(id);
      return true;
    });
    if (items.length === 0) return this.prune(plan.input, needed);
    return this.pruneInputs({ ...plan, items: items.reverse() }, needed);
  }

  private pruneAggregate(plan: Aggregate): Plan {
    return outputOf(plan).length === 0 ? { ...ONE_ROW } : this.pruneInputs(plan, new Set());
  }

  /** Leaves a node's inputs with what it reads itself, and what it must pass on. */
  private pruneInputs(plan: Plan, passedOn: Ids): Plan {
    const read = referencesOf(expressionsOf(plan));
    // These nodes keep their input's rows in memory, or send them elsewhere.
    const holdsRows = ['join', 'sort', 'window', 'repartition', 'limit'].includes(plan.kind);
    const pruned = mapInputs(plan, (input) => {
      const columns = outputOf(input).filter(({ id }) => read.has(id) || passedOn.has(id));
      const needed = idsOf(columns);
      const narrowed = this.prune(input, needed);
      if (!holdsRows || outputOf(narrowed).length === needed.size) return narrowed;
      return project(narrowed, columns.map(passThrough));
    });
    return mapSubqueries(pruned, this.whole);
  }

  private pruneByPosition(plan: Extract<Plan, { output: unknown }>, positions: Set<number>): Plan {
    const output = pick(plan.output, positions);
    switch (plan.kind) {
      case 'scan':
        return { ...plan, output, fields: pick(plan.fields, positions) };
      case 'values': {
        const rows = plan.rows.map((row) => pick(row, positions));
        return this.pruneInputs({ ...plan, output, rows }, new Set());
      }
      case 'expand': {
        const projections = plan.projections.map((row) => pick(row, positions));
        return this.pruneInputs({ ...plan, output, projections }, new Set());
      }
      case 'setOperation':
        return mapInputs({ ...plan, output }, (input) => {
          return this.exactly(input, pick(outputOf(input), positions));
        });
      case 'shared':
        this.sharedNeeds.set(
          plan.id,
          new Set([...(this.sharedNeeds.get(plan.id) ?? []), ...positions]),
        );
        // Its input follows once all the readers are known.
        return { ...plan, input: ONE_ROW };
      case 'recursion':
      case 'recursionInput':
        return mapInputs(plan, this.whole);
    }
  }
}
