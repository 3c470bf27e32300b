/** A schema as `printSchema` prints it. */
import type { DataType } from '@firesteel/columnar';
import { sparkName } from './json';

type Branch = [name: string, type: DataType, note: string];

function branchesOf(type: DataType): Branch[] {
  switch (type.kind) {
    case 'struct':
      return type.fields.map((each) => [each.name, each.type, ` (nullable = ${each.nullable})`]);
    case 'array':
      return [['element', type.element, ` (containsNull = ${type.containsNull ?? true})`]];
    case 'map':
      return [
        ['key', type.key, ''],
        ['value', type.value, ` (valueContainsNull = ${type.valueContainsNull ?? true})`],
      ];
    default:
      return [];
  }
}

export function treeLines(type: DataType, depth: number): string[] {
  if (depth === 0) return [];
  return branchesOf(type).flatMap(([name, inner, note]) => [
    ` |-- ${name}: ${sparkName(inner)}${note}`,
    ...treeLines(inner, depth - 1).map((line) => ` |   ${line}`),
  ]);
}
