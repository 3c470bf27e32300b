/** Arrays of FLOAT as vectors. Sums are kept in doubles, and rounded once. */
import { SparkError } from '@firesteel/base';
import { arrayType, DOUBLE, FLOAT, type DataType, type Value } from '@firesteel/columnar';
import { PerGroup, type GroupState } from '../aggregates/accumulators/per-group';
import { over } from '../aggregates/declare';
import { byDefault, expectExactly, typesOf, type Documentation } from '../binding/parameters';
import type { Argument, FunctionDefinition, Parameter } from '../definition';

type Vector = readonly number[];

const VECTOR = arrayType(FLOAT);

function checkedInputs(
  name: string,
  args: readonly Argument[],
  wanted: readonly DataType[],
): DataType[] {
  args.forEach(({ type }, i) => expectExactly(name, i, type, wanted[i]));
  return typesOf(args);
}

function isComplete(vector: readonly Value[]): boolean {
  return !vector.includes(null);
}

function expectSameSize(left: Vector, right: Vector): void {
  if (left.length === right.length) return;
  const reason = `Vectors of ${left.length} and ${right.length} dimensions cannot be combined.`;
  throw new SparkError('VECTOR_DIMENSION_MISMATCH', reason);
}

function dot(left: Vector, right: Vector): number {
  return left.reduce((sum, each, i) => sum + each * right[i], 0);
}

function norm(vector: Vector, degree: number): number {
  if (degree === 2) return Math.sqrt(dot(vector, vector));
  if (degree === 1) return vector.reduce((sum, each) => sum + Math.abs(each), 0);
  if (degree === Infinity) return vector.reduce((most, each) => Math.max(most, Math.abs(each)), 0);
  throw new SparkError(
    'INVALID_VECTOR_NORM_DEGREE',
    `A norm's degree is 1, 2 or infinity, not ${degree}.`,
  );
}

function normalized(vector: Vector, degree: number): Value {
  const size = norm(vector, degree);
  return size === 0 && vector.length > 0 ? null : vector.map((each) => Math.fround(each / size));
}

function cosine(left: Vector, right: Vector): number | null {
  const sizes = norm(left, 2) * norm(right, 2);
  return sizes === 0 ? null : dot(left, right) / sizes;
}

function distance(left: Vector, right: Vector): number {
  return Math.sqrt(left.reduce((sum, each, i) => sum + (each - right[i]) ** 2, 0));
}

function ofPair(
  measure: (left: Vector, right: Vector) => number | null,
  documentation: Documentation,
): FunctionDefinition {
  const run = (left: Vector, right: Vector): Value => {
    expectSameSize(left, right);
    const result = isComplete(left) && isComplete(right) ? measure(left, right) : null;
    return result && Math.fround(result);
  };
  return {
    ...documentation,
    kind: 'scalar',
    parameters: [{ name: 'array1' }, { name: 'array2' }],
    bind: (args) => ({
      inputs: checkedInputs(documentation.name, args, [VECTOR, VECTOR]),
      returns: FLOAT,
      run,
      returnsNull: true,
    }),
  };
}

const DEGREE: Parameter = { name: 'degree', ...byDefault(2, FLOAT) };

function byNorm(
  returns: DataType,
  compute: (vector: Vector, degree: number) => Value,
  documentation: Documentation,
): FunctionDefinition {
  const run = (vector: Vector, degree: number): Value =>
    isComplete(vector) ? compute(vector, degree) : null;
  return {
    ...documentation,
    kind: 'scalar',
    parameters: [{ name: 'vector' }, DEGREE],
    bind: (args) => ({
      inputs: checkedInputs(documentation.name, args, [VECTOR, FLOAT]),
      returns,
      run,
      returnsNull: true,
    }),
  };
}

class VectorSum implements GroupState {
  private sums: Vector | null = null;
  private count = 0;

  constructor(private readonly averages: boolean) {}

  update(vector: Vector): void {
    if (isComplete(vector)) this.merge(vector, 1);
  }

  save(part: number): Value {
    return part === 0 ? this.sums : this.count;
  }

  merge(sums: Vector | null, count: number): void {
    if (sums === null) return;
    expectSameSize(this.sums ?? sums, sums);
    this.sums = this.sums?.map((sum, i) => sum + sums[i]) ?? sums;
    this.count += count;
  }

  result(): Value {
    return this.sums?.map((sum) => Math.fround(this.averages ? sum / this.count : sum)) ?? null;
  }
}

function elementwise(averages: boolean, documentation: Documentation): FunctionDefinition {
  return {
    ...documentation,
    kind: 'aggregate',
    parameters: [{ name: 'array' }],
    bind: (args) => ({
      inputs: checkedInputs(documentation.name, args, [VECTOR]),
      returns: VECTOR,
      state: [arrayType(DOUBLE), DOUBLE],
      create: () => new PerGroup(() => new VectorSum(averages)),
    }),
  };
}

const PAIR = 'array(5F, 12F), array(0F, 24F)';

export const vectorFunctions: readonly FunctionDefinition[] = [
  ofPair(dot, {
    name: 'vector_inner_product',
    description:
      'The dot product of two arrays of FLOAT. As for all here, a null element gives null.',
    examples: [{ sql: `vector_inner_product(${PAIR})`, result: '288.0' }],
  }),
  ofPair(cosine, {
    name: 'vector_cosine_similarity',
    description: 'The cosine of the angle between two vectors. Null if either is all zeros.',
    examples: [{ sql: `vector_cosine_similarity(${PAIR})`, result: '0.9230769' }],
  }),
  ofPair(distance, {
    name: 'vector_l2_distance',
    description: 'The straight-line distance between two vectors.',
    examples: [{ sql: `vector_l2_distance(${PAIR})`, result: '13.0' }],
  }),
  byNorm(FLOAT, (vector, degree) => Math.fround(norm(vector, degree)), {
    name: 'vector_norm',
    description: "A vector's length, by the norm of degree 1, 2 or infinity.",
    examples: [{ sql: 'vector_norm(array(5F, -12F), 1F)', result: '17.0' }],
  }),
  byNorm(VECTOR, normalized, {
    name: 'vector_normalize',
    description: 'The vector scaled to a norm of 1. Null if it is all zeros.',
    examples: [{ sql: 'vector_normalize(array(2F, -6F), 1F)', result: '[0.25, -0.75]' }],
  }),
  elementwise(false, {
    name: 'vector_sum',
    description: 'An aggregate: the sum in each dimension. Vectors that hold a null are left out.',
    examples: [{ sql: over('vector_sum(x)', PAIR), result: '[5.0, 36.0]' }],
  }),
  elementwise(true, {
    name: 'vector_avg',
    description: 'An aggregate: the mean in each dimension. Vectors that hold a null are left out.',
    examples: [{ sql: over('vector_avg(x)', PAIR), result: '[2.5, 18.0]' }],
  }),
];
