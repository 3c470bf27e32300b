/**
 * A region of joins, taken apart into what may be put together in any order. Inner joins and filters
 * commute with each other, and with the joins that treat each row of their left side on its own
 * (left, semi, anti, mark, single), as long as the columns that each reads are there.
 */
import { conjuncts } from '../../expression/build';
import type { Expression } from '../../expression/nodes';
import { canFail, isDeterministic } from '../../expression/properties';
import { fingerprint } from '../../expression/traverse';
import type { Filter, Join, Plan, Project } from '../../plan/nodes';
import { outputOf } from '../../plan/output';
import { referencesOf } from '../../plan/references';
import { isPassThrough } from '../columns';
import { estimateRows } from '../estimates/rows';
import { profileOf, type Profile } from '../estimates/profiles';
import { residualSelectivityOf } from '../estimates/selectivity';
import { asLeftJoin } from './build';
import { possibleKeys, splitJoinCondition, type Equality } from './keys';

/** A set of members, with a bit for each. */
export type Members = bigint;

export interface Member {
  readonly bit: Members;
  readonly plan: Plan;
  /** For the right side of a join that is not inner. */
  readonly attachment?: Attachment;
}

export interface Attachment {
  readonly join: Join;
  /** What must be on its left. */
  readonly needs: Members;
  /** Rows that it gives for each row on its left. */
  readonly growth: number;
}

/** One side of an equality. */
export interface Term {
  readonly expression: Expression;
  readonly members: Members;
  readonly profile: Profile;
}

export interface Predicate {
  readonly condition: Expression;
  /** It is tested at the first join that has all of these. */
  readonly needs: Members;
  readonly selectivity: number;
  /** For an equality that can be a key. */
  readonly sides?: readonly [Term, Term];
}

export interface JoinGraph {
  readonly members: readonly Member[];
  /** In the order of evaluation. */
  readonly predicates: readonly Predicate[];
  /** Groups of terms that are all equal, each of one member. Those of larger tables come first. */
  readonly classes: readonly (readonly Term[])[];
}

export function contains(whole: Members, part: Members): boolean {
  return (whole & part) === part;
}

/** Whether a node belongs to a region of joins, and is not just an input of one. */
export function isInRegion(plan: Plan): boolean {
  switch (plan.kind) {
    case 'join':
      return plan.type !== 'full' && isDeterministic(plan.condition);
    case 'filter':
      return isDeterministic(plan.condition) && isInRegion(plan.input);
    case 'project':
      return plan.items.every(isPassThrough) && isInRegion(plan.input);
    default:
      return false;
  }
}

/** `finish` is applied to each input of the region, and to each node for its subqueries. */
export function joinGraphOf(
  root: Plan,
  finish: { input(plan: Plan): Plan; subqueries<Node extends Plan>(node: Node): Node },
): JoinGraph {
  const builder = new GraphBuilder(finish);
  builder.add(root);
  return builder.graph();
}

class GraphBuilder {
  private readonly members: Member[] = [];
  private readonly predicates: Predicate[] = [];
  private readonly owners = new Map<number, Member>();
  private readonly classes = new Map<string, Term[]>();
  /** The members of each join that has no condition. */
  private readonly products: Members[] = [];

  constructor(private readonly finish: Parameters<typeof joinGraphOf>[1]) {}

  graph(): JoinGraph {
    const classes = [...new Set(this.classes.values())].map((terms) => {
      return terms.toSorted((a, b) => b.profile.sourceRows - a.profile.sourceRows);
    });
    return { members: this.members, predicates: this.predicates, classes };
  }

  /** Returns the members that the plan is made of. */
  add(plan: Plan): Members {
    if (!isInRegion(plan)) return this.addMember(plan);
    const node = this.finish.subqueries(plan as Join | Filter | Project);
    if (node.kind === 'project') return this.add(node.input);
    if (node.kind === 'filter') return this.addConditions(node.condition, [this.add(node.input)]);
    if (node.type !== 'inner') return this.addAttachment(asLeftJoin(node));
    const inputs = [this.add(node.left), this.add(node.right)];
    if (conjuncts(node.condition).length === 0) this.products.push(inputs[0] | inputs[1]);
    return this.addConditions(node.condition, inputs);
  }

  private addMember(plan: Plan, attachment?: Attachment): Members {
    const bit = 1n << BigInt(this.members.length);
    const member = { bit, plan: this.finish.input(plan), attachment };
    this.members.push(member);
    for (const { id } of outputOf(plan)) this.owners.set(id, member);
    if (attachment?.join.mark) this.owners.set(attachment.join.mark.id, member);
    return bit;
  }

  /** A join that can fail must see no rows that it did not, so all its left side stays there. */
  private addAttachment(join: Join): Members {
    const left = this.add(join.left);
    const { keys, residual } = splitJoinCondition(join);
    const onLeftRows = [...keys.map((key) => key.left), ...residual];
    const mayFail = join.type === 'single' || onLeftRows.some(canFail);
    const needs = mayFail ? left : this.membersOf(join.condition);
    const growth = estimateRows(join) / estimateRows(join.left);
    return left | this.addMember(join.right, { join, needs, growth });
  }

  /** Likewise, a condition that can fail waits for all the members that it stood above. */
  private addConditions(condition: Expression, inputs: readonly Members[]): Members {
    const below = inputs.reduce((all, input) => all | input);
    const conditions = conjuncts(condition);
    const keys = possibleKeys(conditions);
    for (const each of conditions) {
      const sides = keys.has(each) ? this.sidesOf(each as Equality) : undefined;
      if (sides && this.isTransitive(each as Equality)) {
        this.equate(...sides);
        continue;
      }
      const guarded = sides && this.withGuards(sides, inputs);
      const read = guarded ? guarded[0].members | guarded[1].members : this.membersOf(each);
      const needs = canFail(each) && !sides ? below : read || below;
      const selectivity = residualSelectivityOf(each, this.inputsOf(each));
      this.predicates.push({ condition: each, needs, selectivity, sides: guarded });
    }
    return below;
  }

  private sidesOf({ left, right }: Equality): [Term, Term] | undefined {
    const [first, second] = [left, right].map((expression) => {
      const profile = profileOf(expression, this.inputsOf(expression));
      return { expression, members: this.membersOf(expression), profile };
    });
    const areApart = first.members && second.members && !(first.members & second.members);
    return areApart ? [first, second] : undefined;
  }

  /**
   * A key that can fail waits for the joins that its own side went through. That side may just be a
   * list of tables, though, which only this very key ties together.
   */
  private withGuards(sides: readonly [Term, Term], inputs: readonly Members[]): [Term, Term] {
    const guard = (term: Term, other: Term): Term => {
      const members = inputs.find((input) => contains(input, term.members));
      if (!members || members & other.members || !canFail(term.expression)) return term;
      const isTied = !this.products.some((product) => contains(members, product));
      return isTied ? { ...term, members } : term;
    };
    return [guard(sides[0], sides[1]), guard(sides[1], sides[0])];
  }

  private isTransitive(equality: Equality): boolean {
    const isOfOneMember = (side: Expression): boolean => {
      const [owner, ...others] = this.ownersOf(side);
      return others.length === 0 && !owner.attachment;
    };
    const { operator, left, right } = equality;
    return operator === '=' && !canFail(equality) && isOfOneMember(left) && isOfOneMember(right);
  }

  private equate(first: Term, second: Term): void {
    const [a, b] = [first, second].map((term) => {
      return this.classes.get(fingerprint(term.expression)) ?? [term];
    });
    if (a === b) return;
    const merged = [...a, ...b];
    for (const term of merged) this.classes.set(fingerprint(term.expression), merged);
  }

  private ownersOf(expression: Expression): Member[] {
    const ids = [...referencesOf(expression).keys()];
    return [...new Set(ids.flatMap((id) => this.owners.get(id) ?? []))];
  }

  private membersOf(expression: Expression): Members {
    return this.ownersOf(expression).reduce((members, owner) => members | owner.bit, 0n);
  }

  private inputsOf(expression: Expression): Plan[] {
    return this.ownersOf(expression).map((owner) => owner.plan);
  }
}
