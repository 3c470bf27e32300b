import { createStagedFile, listFiles, writeOutput } from '../../src';

/** Writes a file for each of these names, with the write's id after the name's stem. */
export function save(place: string, mode, names: string[], scope?) {
  return writeOutput(
    place,
    mode,
    (output) =>
      Promise.all(
        names.map(async (name) => {
          const file = await createStagedFile(output, name.replace(/(\.gz)?$/, `@${output.id}$1`));
          await file.write(name).catch((error) => file.abandon().then(() => Promise.reject(error)));
          return file.finish();
        }),
      ),
    scope,
  );
}

/** The names that `save` was given for the files that a reader finds. */
export async function contentOf(place: string) {
  return (await listFiles([place]))
    .map(({ path }) => path.slice(place.length + 1).split('@')[0])
    .sort();
}

const OLD = ['k=1/a', 'k=1/b', 'k=2/c'];
const NEW = ['k=1/x', 'k=3/y'];
const common = { prepare: (place: string) => save(place, 'error', OLD), before: OLD };

export const CHANGES = {
  'an overwrite': { ...common, run: (place) => save(place, 'overwrite', NEW), after: NEW },
  'an append': {
    ...common,
    run: (place) => save(place, 'append', NEW),
    after: [...OLD, ...NEW].sort(),
  },
  "a partition's overwrite": {
    ...common,
    run: (place) => save(place, 'overwrite', NEW, () => (name) => name.startsWith('k=1/')),
    after: ['k=1/x', 'k=2/c', 'k=3/y'],
  },
};
