import { comparatorFor, isIntegral, type DataType } from '@firesteel/columnar';
import { decimalFor, type Environment } from '@firesteel/functions';
import { cast, literal } from '../../expression/build';
import { evaluate } from '../../expression/evaluate';
import type { Cast, Expression } from '../../expression/nodes';

/** A double tells apart all decimals of this many digits. */
const DOUBLE_DIGITS = 15;

/**
 * `CAST(x AS BIGINT) < 5L` becomes `x < 5`, which a scan can use to skip data. Safe if the cast keeps
 * all values apart and in order, and the literal is the cast of some value of the narrower type.
 */
export function unwrapCasts(node: Expression, environment: Environment): Expression {
  if (node.kind === 'compare' && isWidening(node.left)) {
    const right = narrow(node.right, node.left, environment);
    return right ? { ...node, left: node.left.operand, right } : node;
  }
  if (node.kind === 'in' && isWidening(node.operand)) {
    const widening = node.operand;
    const list = node.list.map((item) => narrow(item, widening, environment));
    if (list.every((item) => item !== undefined))
      return { ...node, operand: widening.operand, list };
  }
  return node;
}

function isWidening(node: Expression): node is Cast {
  if (node.kind !== 'cast') return false;
  const [from, to] = [node.operand.type, node.type];
  if (to.kind === 'double' && from.kind === 'float') return true;
  if (!isExact(from)) return false;
  const narrower = decimalFor(from);
  if (to.kind === 'double') return narrower.precision <= DOUBLE_DIGITS;
  if (!isExact(to) || (isIntegral(to) && !isIntegral(from))) return false;
  const wider = decimalFor(to);
  const addedScale = wider.scale - narrower.scale;
  return addedScale >= 0 && wider.precision - narrower.precision >= addedScale;
}

function isExact(type: DataType): boolean {
  return isIntegral(type) || type.kind === 'decimal';
}

/** The value that the cast turns into this literal, if there is one. */
function narrow(
  wide: Expression,
  widening: Cast,
  environment: Environment,
): Expression | undefined {
  if (wide.kind !== 'literal') return undefined;
  const { type } = widening.operand;
  const value = evaluate({ kind: 'cast', type, operand: wide, mode: 'try' }, environment);
  const restored = evaluate(cast(literal(type, value), wide.type), environment);
  return comparatorFor(wide.type)(restored, wide.value) === 0 ? literal(type, value) : undefined;
}
