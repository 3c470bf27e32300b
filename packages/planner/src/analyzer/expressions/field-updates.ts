/** `withField` and `dropFields`. */
import { sqlTypeName, typeMismatch } from '@firesteel/functions';
import type { Expression } from '../../expression/nodes';
import type { NameParts, UpdateFieldNode } from '../../syntax';
import { sameName } from '../scope';
import { Builder } from './builder';
import { fieldIndex, getField } from './extraction';
import { resolveExpression } from './resolve';
import type { Site } from './site';
import type { NamedExpression } from './stars';

type Change = (fields: NamedExpression[]) => NamedExpression[];

/** A chain of updates is resolved as one, or each would hold a copy of the last for every field. */
export function resolveFieldUpdates(last: UpdateFieldNode, site: Site): Expression {
  const updates = [last];
  while (updates[0].operand.kind === 'updateField') updates.unshift(updates[0].operand);
  const builder = new Builder(site, last);
  const changes = updates.map(({ path, value }) => {
    return changeAt(path, value && resolveExpression(value, site), builder);
  });
  return updated(resolveExpression(updates[0].operand, site), changes, builder);
}

/** A struct that is null stays null. */
function updated(struct: Expression, changes: readonly Change[], builder: Builder): Expression {
  const { type } = struct;
  if (type.kind !== 'struct') {
    const reason = `Only a struct has fields to set or drop, and this is ${sqlTypeName(type)}.`;
    throw typeMismatch('UNEXPECTED_INPUT_TYPE', reason);
  }
  const fields = changes.reduce(
    (all, change) => change(all),
    type.fields.map(({ name }, i): NamedExpression => ({
      name,
      expression: getField(struct, type, i),
    })),
  );
  if (fields.length === 0) {
    throw typeMismatch(
      'CANNOT_DROP_ALL_FIELDS',
      'A struct must keep a field. Drop the struct itself.',
    );
  }
  return builder.when([[builder.not(builder.isNull(struct)), builder.struct(fields)]]);
}

/** With no `value`, the field is dropped. */
function changeAt(
  [name, ...rest]: NameParts,
  value: Expression | undefined,
  builder: Builder,
): Change {
  return (fields) => {
    if (rest.length > 0) {
      const shape = fields.map((each) => ({
        name: each.name,
        type: each.expression.type,
        nullable: true,
      }));
      const index = fieldIndex({ kind: 'struct', fields: shape }, name);
      const expression = updated(
        fields[index].expression,
        [changeAt(rest, value, builder)],
        builder,
      );
      return fields.with(index, { name, expression });
    }
    const isNamed = (field: NamedExpression): boolean => sameName(field.name, name);
    if (!value) return fields.filter((field) => !isNamed(field));
    const added = { name, expression: value };
    return fields.some(isNamed)
      ? fields.map((field) => (isNamed(field) ? added : field))
      : [...fields, added];
  };
}
