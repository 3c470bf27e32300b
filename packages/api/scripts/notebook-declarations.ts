/**
 * Declarations for compilers that go by the package's `types` field, as tslab's does.
 *
 * tslab writes down the type of each variable for later cells. A type that no module exports must be
 * spelled out there, which fails for an interface and never ends for `const { lag } = F`. So one
 * file exports every type, and the entry point passes on only the public names.
 */

const EXPORT_LIST = /^export \{ (.*) \};$/m;
const TYPE = /^(?:type|interface|declare (?:abstract )?class) ([\w$]+)/gm;

/** The text of each file, by its name. */
export function notebookDeclarations(declarations: string): Record<string, string> {
  const list = EXPORT_LIST.exec(declarations)?.[1];
  if (!list) throw new Error('The declarations have no list of exports.');
  const publicNames = list.split(', ').map((entry) => entry.replace(/[\w$]+ as /, ''));

  const inner = new Set([...declarations.matchAll(TYPE)].map(([, name]) => name));
  for (const name of publicNames) inner.delete(name.replace('type ', ''));
  return {
    'inner-types.d.cts': `${declarations}\nexport type { ${[...inner].join(', ')} };\n`,
    'node10.d.cts': `export { ${publicNames.join(', ')} } from './inner-types.cjs';\n`,
  };
}
