/**
 * The walks that apply rules. Each enters the plans of subqueries, and remembers what it made of
 * every node: a later round then costs only what has changed, and a plan that several places hold
 * stays one object.
 */
import type { Environment } from '@firesteel/functions';
import { and, or } from '../expression/build';
import type { Expression } from '../expression/nodes';
import { expressionTree, mapOperands } from '../expression/traverse';
import type { Plan } from '../plan/nodes';
import type { Relation } from '../plan/relation';
import { expressionsOf, mapExpressions, mapInputs, type PlanRule } from '../plan/traverse';
import { rebuild, remembered, traversal } from '../tree';

export interface Rule {
  readonly name: string;
  /** The rewrite of a whole query. It keeps the query's columns. */
  prepare(environment: Environment): PlanRule;
}

/** Rewrites one node into one with the same columns, or returns it as it is. */
export type NodeRule<Node> = (node: Node, environment: Environment) => Node;

export const hasSubquery: (expression: Expression) => boolean = remembered((expression) => {
  return expressionTree.some(expression, (node) => node.kind === 'subquery');
});

export const holdsSubquery = remembered((plan: Plan) => expressionsOf(plan).some(hasSubquery));

/** Rebuilds a node with `change` applied to the plan of each of its subqueries. */
export function mapSubqueries(plan: Plan, change: PlanRule): Plan {
  if (!holdsSubquery(plan)) return plan;
  return mapExpressions(plan, (expression) => {
    return expressionTree.transformUp(expression, (node) => {
      return node.kind === 'subquery' ? rebuild(node, { plan: change(node.plan) }) : node;
    });
  });
}

function mapChildren(plan: Plan, change: PlanRule): Plan {
  return mapSubqueries(mapInputs(plan, change), change);
}

export const childrenOf = traversal(mapChildren).children;

/** Every node of a query once, each before all that it reads. */
export function nodesOf(root: Plan): Plan[] {
  const finished = new Set<Plan>();
  function visit(node: Plan): void {
    if (finished.has(node)) return;
    childrenOf(node).forEach(visit);
    finished.add(node);
  }
  visit(root);
  return [...finished].reverse();
}

/** The relations that a query scans, in its subqueries too. */
export function relationsOf(root: Plan): Relation[] {
  return [
    ...new Set(nodesOf(root).flatMap((node) => (node.kind === 'scan' ? [node.relation] : []))),
  ];
}

/** A walk that applies `rule` to the children first. The rule also sees the node as it was. */
export function walkUp(rule: (node: Plan, original: Plan) => Plan): PlanRule {
  const walk: PlanRule = remembered((node) => rule(mapChildren(node, walk), node));
  return walk;
}

export function bottomUp(rule: NodeRule<Plan>): Rule {
  return { name: rule.name, prepare: (environment) => walkUp((node) => rule(node, environment)) };
}

export function topDown(rule: NodeRule<Plan>): Rule {
  return {
    name: rule.name,
    prepare(environment) {
      const walk: PlanRule = remembered((node) => mapChildren(rule(node, environment), walk));
      return walk;
    },
  };
}

/**
 * For a rule that replaces a whole region of nodes at once. It calls `descend` on the region's
 * inputs, or returns nothing if no region starts at the node.
 */
export function byRegion(rule: (node: Plan, descend: PlanRule) => Plan | undefined): Rule {
  return {
    name: rule.name,
    prepare() {
      const walk: PlanRule = remembered((node) => rule(node, walk) ?? mapChildren(node, walk));
      return walk;
    },
  };
}

/** For a rule that must see all the readers of a shared plan. */
export function onQuery(rule: PlanRule): Rule {
  return { name: rule.name, prepare: () => rule };
}

/** Applies the rules in turn to every node of every expression, operands first. */
export function onExpressions(...rules: NodeRule<Expression>[]): Rule {
  return {
    name: rules.map((rule) => rule.name).join(', '),
    prepare(environment) {
      const rewrite = remembered((node: Expression) => {
        const rebuilt = mapOperands(flatten(node), walk);
        return rules.reduce((current, rule) => rule(current, environment), rebuilt);
      });
      function walk(node: Expression): Expression {
        return node.kind === 'column' || node.kind === 'literal' ? node : rewrite(node);
      }
      return walkUp((plan) => mapExpressions(plan, walk));
    },
  };
}

/** Makes one node of a chain of ANDs or ORs, or the rules would go over it again at each link. */
function flatten(node: Expression): Expression {
  if (node.kind !== 'and' && node.kind !== 'or') return node;
  if (node.operands.every((operand) => operand.kind !== node.kind)) return node;
  return node.kind === 'and' ? and(node.operands) : or(node.operands);
}
