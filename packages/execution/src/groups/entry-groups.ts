import { entryCount, type BytesVector, type Entries } from '@firesteel/columnar';

const MAX_COMBINATIONS = 2 ** 14;

/**
 * Where all keys are strings from small dictionaries, remembers the group (plus one) of each
 * combination of entries, so that most rows neither hash nor compare a string.
 */
export class EntryGroups {
  private dictionaries: readonly Entries[] = [];
  private groups = new Int32Array(0);

  of(vectors: readonly BytesVector[]): Int32Array | null {
    const dictionaries = vectors.map((vector) => vector.entries);
    const combinations = dictionaries.reduce((product, each) => product * entryCount(each), 1);
    if (combinations > MAX_COMBINATIONS) return null;
    if (dictionaries.some((entries, i) => entries !== this.dictionaries[i])) {
      this.dictionaries = dictionaries;
      this.groups = new Int32Array(combinations);
    }
    return this.groups;
  }
}
