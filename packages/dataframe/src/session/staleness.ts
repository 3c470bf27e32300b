import { relationsOf, type Plan } from '@firesteel/planner';
import { FileRelation } from '@firesteel/sources';

/** Whether any files that a plan reads have been added, removed or changed since it was analyzed. */
export async function readsChangedFiles(root: Plan): Promise<boolean> {
  const relations = relationsOf(root).filter((relation) => relation instanceof FileRelation);
  return (await Promise.all(relations.map((files) => files.hasChanged()))).includes(true);
}
