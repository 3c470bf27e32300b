import type { Value } from '@firesteel/columnar';
import type { Environment } from '@firesteel/functions';
import {
  conjuncts,
  evaluate,
  isFoldable,
  literal,
  substitute,
  type Expression,
  type Scan,
  type ScanRequest,
} from '@firesteel/planner';

/** Lets a source test a scan's condition on what it knows of some rows without reading them. */
export function admissionTest(
  scan: Scan,
  condition: Expression,
  environment: Environment,
): ScanRequest['admits'] {
  const mayHold = (conjunct: Expression): boolean => {
    try {
      return !isFoldable(conjunct) || evaluate(conjunct, environment) === true;
    } catch {
      // Whether this is an error depends on the rows that reach it.
      return true;
    }
  };
  return (values: ReadonlyMap<number, Value>) => {
    const known = new Map<number, Expression>();
    scan.output.forEach(({ id, type }, i) => {
      const value = values.get(scan.fields[i]);
      if (value !== undefined) known.set(id, literal(type, value));
    });
    return conjuncts(condition).every((conjunct) => mayHold(substitute(conjunct, known)));
  };
}
