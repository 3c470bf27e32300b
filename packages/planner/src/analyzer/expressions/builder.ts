/** Makes expressions from resolved operands, adding the casts that SQL implies. */
import { SparkError } from '@firesteel/base';
import { BOOLEAN, sameType, VOID, type DataType, type Value } from '@firesteel/columnar';
import {
  commonType,
  comparisonType,
  expectCastable,
  expectCommonType,
  expectOrderable,
  findAnyFunction,
  implicitCast,
  sameShape,
  sqlTypeName,
  unexpectedType,
  type ComparisonOperator,
  type Environment,
  type ExpressionBuilder,
} from '@firesteel/functions';
import { cast, compare, isNull, literal, not } from '../../expression/build';
import type { Column, Expression, Junction } from '../../expression/nodes';
import type { Located } from '../../syntax';
import { applyFunction, requireFunction, type Clauses } from './calls';
import { constantOf } from './constants';
import type { Site } from './site';
import type { NamedExpression } from './stars';

const fieldNames = new WeakMap<Expression, string>();

/** A copy of an argument that would give this name to a struct's field. */
export function withFieldName(expression: Expression, name: string): Expression {
  const copy = { ...expression };
  fieldNames.set(copy, name);
  return copy;
}

export function asCondition(
  expression: Expression,
  { position }: Located,
  condition = 'DATATYPE_MISMATCH.FILTER_NOT_BOOLEAN',
): Expression {
  const { type } = expression;
  if (type.kind === 'boolean') return expression;
  const reason = `A condition must be BOOLEAN, not ${sqlTypeName(type)}.`;
  throw new SparkError(condition, reason, { position });
}

/** The common type, or failing that the first, if the rest differ only in their fields' names. */
export function commonTypeOrShape(types: readonly DataType[]): DataType | undefined {
  return (
    commonType(types) ?? (types.every((each) => sameShape(each, types[0])) ? types[0] : undefined)
  );
}

export class Builder implements ExpressionBuilder<Expression> {
  /** How many aggregate or window functions have been given the clauses. */
  clauseUses = 0;

  /** `clauses` are those of the call of a macro, which the aggregates in it inherit. */
  constructor(
    readonly site: Site,
    readonly place: Located,
    readonly clauses: Clauses = {},
  ) {}

  get environment(): Environment {
    return this.site.context.environment;
  }

  typeOf(expression: Expression): DataType {
    return expression.type;
  }

  constantOf(expression: Expression): { readonly value: Value } | undefined {
    return constantOf(expression, this.site.context);
  }

  nameOf(expression: Expression): string | undefined {
    return fieldNames.get(expression);
  }

  parseType(text: string): DataType {
    return this.site.context.host.parseType(text);
  }

  literal(type: DataType, value: Value): Expression {
    return literal(type, value);
  }

  call(name: string, ...args: Expression[]): Expression {
    return applyFunction(findAnyFunction(name) ?? requireFunction(name), args, this);
  }

  /** Calls a function of an operand and the lambda `parameter -> body`. */
  apply(name: string, operand: Expression, parameter: Column, body: Expression): Expression {
    return this.call(name, operand, {
      kind: 'lambda',
      type: body.type,
      parameters: [parameter],
      body,
    });
  }

  struct(fields: readonly NamedExpression[]): Expression {
    const args = fields.map(({ name, expression }) => withFieldName(expression, name));
    return applyFunction(requireFunction('struct'), args, this);
  }

  cast(operand: Expression, type: DataType, mode: 'ansi' | 'try' = 'ansi'): Expression {
    if (sameType(operand.type, type)) return operand;
    expectCastable(operand.type, type);
    return { kind: 'cast', type, operand, mode, position: this.place.position };
  }

  /** A cast that the query does not spell out. */
  coerce(operand: Expression, type: DataType): Expression {
    if (sameType(operand.type, type)) return operand;
    if (operand.kind === 'literal' && operand.value === null) return literal(type, null);
    if (operand.kind === 'lambda') {
      return { ...operand, type, body: this.coerce(operand.body, type) };
    }
    return { ...cast(operand, type), position: this.place.position };
  }

  compare(operator: ComparisonOperator, left: Expression, right: Expression): Expression {
    const type = comparisonType(operator, left.type, right.type);
    return compare(operator, this.coerce(left, type), this.coerce(right, type));
  }

  and(...operands: Expression[]): Expression {
    return this.junction('and', operands);
  }

  or(...operands: Expression[]): Expression {
    return this.junction('or', operands);
  }

  not(operand: Expression): Expression {
    if (implicitCast(operand.type, BOOLEAN)) return not(this.coerce(operand, BOOLEAN));
    throw unexpectedType('not', 0, 'BOOLEAN', operand.type);
  }

  isNull(operand: Expression): Expression {
    return isNull(operand);
  }

  isIn(operand: Expression, list: readonly Expression[]): Expression {
    const types = [operand, ...list].map(({ type }) => type);
    const type = commonTypeOrShape(types) ?? expectCommonType('in', types);
    expectOrderable('in', type);
    return {
      kind: 'in',
      type: BOOLEAN,
      operand: this.coerce(operand, type),
      list: list.map((item) => this.coerce(item, type)),
    };
  }

  coalesce(...operands: Expression[]): Expression {
    const type = expectCommonType('coalesce', operands.map(this.typeOf));
    return { kind: 'coalesce', type, operands: operands.map((each) => this.coerce(each, type)) };
  }

  when(
    branches: readonly (readonly [condition: Expression, result: Expression])[],
    otherwise: Expression = literal(VOID, null),
  ): Expression {
    const conditions = branches.map(([condition]) => {
      if (condition.type.kind === 'void') return this.coerce(condition, BOOLEAN);
      return asCondition(condition, this.place, 'DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE');
    });
    const results = [...branches.map(([, result]) => result), otherwise];
    const type = expectCommonType('CASE', results.map(this.typeOf));
    return {
      kind: 'case',
      type,
      branches: conditions.map((when, i) => ({ when, then: this.coerce(results[i], type) })),
      otherwise: this.coerce(otherwise, type),
    };
  }

  /** The operands are not flattened, so that they still match the keys of a GROUP BY. */
  private junction(kind: Junction['kind'], operands: readonly Expression[]): Expression {
    const types = operands.map(this.typeOf);
    const common = commonType(types);
    if (common?.kind !== 'boolean' && common?.kind !== 'void') {
      const names = [...new Set(types.map(sqlTypeName))].join(' and ');
      throw new SparkError(
        `DATATYPE_MISMATCH.BINARY_OP_${common ? 'WRONG_TYPE' : 'DIFF_TYPES'}`,
        `${kind.toUpperCase()} takes BOOLEAN operands, not ${names}.`,
      );
    }
    const conditions = operands.map((operand) => this.coerce(operand, BOOLEAN));
    return conditions.length === 1 ? conditions[0] : { kind, type: BOOLEAN, operands: conditions };
  }
}
