import { SparkError, unsupported, type SourcePosition } from '@firesteel/base';
import type { CteNode, JoinNode, QueryNode, SetOperationNode } from '@firesteel/planner';

export function checkedJoin(join: JoinNode): JoinNode {
  const { type, natural, lateral, position } = join;
  const name = type.toUpperCase();
  if (natural && (lateral || ['cross', 'semi', 'anti'].includes(type))) {
    const reason = `A join cannot be both NATURAL and ${lateral ? 'LATERAL' : name}.`;
    throw new SparkError('INCOMPATIBLE_JOIN_TYPES', reason, { position });
  }
  if (lateral && join.using) {
    throw unsupported('LATERAL_JOIN_USING', 'A LATERAL join takes ON, and not USING.', position);
  }
  if (lateral && !['inner', 'cross', 'left'].includes(type)) {
    const reason = `A LATERAL join is INNER, CROSS or LEFT, and cannot be ${name}.`;
    throw new SparkError('INVALID_LATERAL_JOIN_TYPE', reason, { position });
  }
  return join;
}

export function checkedCtes(definitions: CteNode[]): CteNode[] {
  const seen = new Set<string>();
  for (const { name, position } of definitions) {
    if (seen.has(name.toLowerCase())) {
      const reason = `This WITH clause defines \`${name}\` twice.`;
      throw new SparkError('DUPLICATED_CTE_NAMES', reason, { position });
    }
    seen.add(name.toLowerCase());
  }
  return definitions;
}

export interface SetStep {
  readonly operator: SetOperationNode['operator'];
  readonly all: boolean;
  readonly right: QueryNode;
  readonly position: SourcePosition;
}

/** Applies set operators from the left, INTERSECT first. A run of like unions is one node. */
export function applySetOperators(first: QueryNode, steps: SetStep[]): QueryNode {
  const terms = [first];
  const looser: SetStep[] = [];
  for (const step of steps) {
    const { operator, all, right, position } = step;
    if (operator === 'intersect') {
      terms.push({ kind: 'setOperation', operator, all, inputs: [terms.pop()!, right], position });
    } else {
      terms.push(right);
      looser.push(step);
    }
  }
  let result = terms[0];
  let inputs: QueryNode[] = [];
  looser.forEach(({ operator, all, position }, index) => {
    const previous = looser[index - 1];
    if (operator !== 'union' || previous?.operator !== 'union' || previous.all !== all) {
      inputs = [result];
      result = { kind: 'setOperation', operator, all, inputs, position };
    }
    inputs.push(terms[index + 1]);
  });
  return result;
}

export function sampleOf(
  input: QueryNode,
  fraction: number,
  seed: number | undefined,
  position: SourcePosition,
): QueryNode {
  if (fraction >= 0 && fraction <= 1) {
    return { kind: 'sample', input, fraction, withReplacement: false, seed, position };
  }
  const reason = 'A sample takes between 0 and 100 percent of the rows.';
  throw new SparkError('INVALID_TABLESAMPLE_FRACTION', reason, { position });
}
