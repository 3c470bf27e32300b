/** A plan as the lines that `explain` prints, each with its node. */
import {
  describeNode,
  expressionsOf,
  expressionTree,
  planTree,
  type Plan,
} from '@firesteel/planner';

export interface OutlineLine {
  readonly plan: Plan;
  /** The place of the line of the node that reads this one. */
  readonly reader?: number;
  readonly branch: string;
  readonly text: string;
}

/** Each node comes before its subqueries and its inputs. A shared plan is under its first reader. */
export function outlineOf(root: Plan): OutlineLine[] {
  const lines: OutlineLine[] = [];
  const shown = new Set<number>();

  function add(line: OutlineLine, indent: string): void {
    const { plan } = line;
    const reader = lines.push(line) - 1;
    if (plan.kind === 'shared') {
      if (shown.has(plan.id)) return;
      shown.add(plan.id);
    }
    const subqueries = expressionsOf(plan)
      .flatMap(expressionTree.descendants)
      .filter((node) => node.kind === 'subquery')
      .map(({ plan, form }) => ({ plan, text: `Subquery ${form}: ${describeNode(plan)}` }));
    const inputs = planTree.children(plan).map((plan) => ({ plan, text: describeNode(plan) }));
    [...subqueries, ...inputs].forEach((child, i, all) => {
      const [first, rest] = i === all.length - 1 ? ['+- ', '   '] : [':- ', ':  '];
      add({ ...child, reader, branch: indent + first }, indent + rest);
    });
  }

  add({ plan: root, branch: '', text: describeNode(root) }, '');
  return lines;
}
