/**
 * Long runs of `withColumn`. As projections, each step would list every column again, and planning
 * would be quadratic. So a run is one `extend` node, and its steps share one growing list.
 */
import { isDeterministic } from '../../expression/properties';
import { expressionTree } from '../../expression/traverse';
import type { Expression } from '../../expression/nodes';
import type { Assignment, Plan } from '../../plan/nodes';
import type { Resolved } from '../resolved';
import { Scope, type Binding } from '../scope';
import type { SelectItem, SelectList } from './select-list';

/** Shorter runs stay projections, which the optimizer can do more with. */
const SHORTEST_RUN = 16;

/** How many steps of `withColumn` in a row have led to a plan. */
const streaks = new WeakMap<Plan, number>();

class Run {
  readonly bindings: Binding[] = [];
  /** The places in `bindings` of each name, in lower case. */
  private readonly places = new Map<string, number[]>();

  /** `items` may begin with those of an earlier run over the same input. */
  constructor(
    readonly input: Plan,
    readonly items: Assignment[],
    readonly base: Scope,
  ) {}

  add({ binding, expression }: SelectItem): void {
    const key = binding.name.toLowerCase();
    if (!this.places.has(key)) this.places.set(key, []);
    this.places.get(key)!.push(this.bindings.length);
    this.bindings.push(binding);
    this.items.push({ column: binding.column, expression });
  }

  /** The last of this name among the first `length` bindings. */
  latest(name: string, length: number): Binding | undefined {
    const place = this.places.get(name.toLowerCase())?.findLast((each) => each < length);
    return place === undefined ? undefined : this.bindings[place];
  }

  visible(length: number): Binding[] {
    const added = this.bindings.slice(0, length).filter(({ name }, place) => {
      return (
        this.places.get(name.toLowerCase())![0] === place && this.base.named(name).length === 0
      );
    });
    return [...this.base.visible, ...added].map((each) => this.latest(each.name, length) ?? each);
  }
}

/** A run as one of its steps left it. Its lists are made only if they are asked for. */
class RunScope extends Scope {
  readonly plan: Plan;
  readonly length: number;

  constructor(readonly run: Run) {
    const [length, itemCount] = [run.bindings.length, run.items.length];
    super(() => run.visible(length), run.base.hidden);
    let items: Assignment[] | undefined;
    this.length = length;
    this.plan = {
      kind: 'extend',
      input: run.input,
      get items() {
        return (items ??= run.items.slice(0, itemCount));
      },
    };
  }

  override named(name: string): readonly Binding[] {
    const latest = this.run.latest(name, this.length);
    return latest ? [latest] : this.run.base.named(name);
  }
}

/** The run that ends at `input`, or a new one if it has gone on from there in another DataFrame. */
function runAfter({ plan, scope }: Resolved): Run {
  const isLast =
    scope instanceof RunScope && scope.plan === plan && scope.length === scope.run.bindings.length;
  if (isLast) return scope.run;
  const base = new Scope(scope.visible, scope.hidden);
  return plan.kind === 'extend'
    ? new Run(plan.input, [...plan.items], base)
    : new Run(plan, [], base);
}

/** What an `extend` may compute: nothing that the optimizer or the executor has to take out of it. */
function isPlain(expression: Expression): boolean {
  const isSpecial = (node: Expression): boolean =>
    node.kind === 'subquery' || (node.kind === 'call' && node.definition !== undefined);
  return isDeterministic(expression) && !expressionTree.some(expression, isSpecial);
}

/** Adds a step's columns to a long run, if it is in one. Otherwise `project` resolves it. */
export function continueRun(input: Resolved, list: SelectList, project: () => Resolved): Resolved {
  const { context, deferrals } = list.site;
  const streak = (streaks.get(input.plan) ?? 0) + 1;
  const fits =
    streak > SHORTEST_RUN &&
    !context.outer &&
    list.items.every(({ isComputed, expression }) => isComputed && isPlain(expression)) &&
    !deferrals.find(list.expressions, 'window', 'generator', 'timeWindow');
  const resolved = fits ? extended(input, list.items) : project();
  streaks.set(resolved.plan, streak);
  return resolved;
}

function extended(input: Resolved, items: readonly SelectItem[]): Resolved {
  const run = runAfter(input);
  for (const item of items) run.add(item);
  const scope = new RunScope(run);
  return { plan: scope.plan, scope, beneath: input };
}
