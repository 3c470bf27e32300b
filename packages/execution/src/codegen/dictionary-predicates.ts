/** A predicate over one dictionary-encoded string column runs once for each entry, not each row. */
import { BOOLEAN, entryCount, type BytesVector, type Entries } from '@firesteel/columnar';
import { referencesOf, type Expression } from '@firesteel/planner';
import type { Operand } from './operand';
import { isStored, type Scope, type StoredColumn } from './scope';
import { entryOf, isNullCell } from './vectors';

/** Past this, the answers no longer stay in the processor's cache, and few are asked for twice. */
const MAX_ENTRIES = 2 ** 15;

const [UNKNOWN, FALSE, TRUE, NULL] = [0, 1, 2, 3];

/** The answers for the entries of the latest dictionary. They are filled in as rows ask for them. */
class Answers {
  private entries?: Entries;
  private answers = new Uint8Array(0);

  of({ entries, codes }: BytesVector, rowsRepeat: boolean): Uint8Array | null {
    if ((codes === null && !rowsRepeat) || entryCount(entries) > MAX_ENTRIES) return null;
    if (entries !== this.entries) {
      this.entries = entries;
      this.answers = new Uint8Array(entryCount(entries));
    }
    return this.answers;
  }
}

/** The one string column that a predicate depends on, if its entries are not yet being used. */
export function dictionaryColumnOf(scope: Scope, node: Expression): StoredColumn | undefined {
  if (node.type.kind !== 'boolean' || node.kind === 'isNull' || node.kind === 'lambda')
    return undefined;
  if (scope.isPerEntry || scope.code.isAsync) return undefined;
  const [column, ...others] = referencesOf(node).values();
  if (column?.type.kind !== 'string' || others.length > 0) return undefined;
  const slot = scope.slot(column);
  return isStored(slot) ? slot : undefined;
}

export function emitPerEntry(
  scope: Scope,
  column: StoredColumn,
  emitPredicate: () => Operand,
): Operand {
  const { code } = scope;
  const rowsRepeat = column.table !== undefined;
  const cache = code.constant('cache', new Answers());
  const answers = code.hoist('answers', `${cache}.of(${column.storage.whole()}, ${rowsRepeat})`);
  const entry = code.define(
    'entry',
    `${answers} === null || ${isNullCell(column)} ? -1 : ${entryOf(column)}`,
  );
  const answer = code.variable('answer', `${entry} < 0 ? ${UNKNOWN} : ${answers}[${entry}]`);
  code.block(`if (${answer} === ${UNKNOWN})`, () => {
    scope.isPerEntry = true;
    const { value, isNull } = emitPredicate();
    scope.isPerEntry = false;
    code.line(`${answer} = ${isNull} ? ${NULL} : ${value} ? ${TRUE} : ${FALSE};`);
    code.line(`if (${entry} >= 0) ${answers}[${entry}] = ${answer};`);
  });
  return { type: BOOLEAN, value: `(${answer} === ${TRUE})`, isNull: `(${answer} === ${NULL})` };
}
