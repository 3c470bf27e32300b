/**
 * Gives each member of `functions` its doc comment in the declarations.
 *
 * The bundler declares a namespace's members as aliases (`const index_abs: typeof abs`), through
 * which an editor shows no comment. And most members have none in the source, because their
 * description stands in the function's definition.
 */
import { findFunction } from '@firesteel/functions';

const NAMESPACE = /^declare namespace index \{\n\s*export \{ (.*) \};$/m;
const COMMENTED = /^(\/\*\*(?:(?!\*\/)[^])*\*\/)\ndeclare (?:const|function) ([\w$]+)/gm;
const DECLARED = /^(\/\*\*(?:(?!\*\/)[^])*\*\/\n)?declare const ([\w$]+)(?:: typeof ([\w$]+);)?/gm;
const NAMESPACE_COMMENT = `/** The built-in functions of columns, with PySpark's names and arguments. */`;

/** The public name of each member, by the name that it is declared with. */
function membersIn(declarations: string): Map<string, string> {
  const list = NAMESPACE.exec(declarations)?.[1];
  if (!list) throw new Error('The declarations have no namespace for `functions`.');
  const entries = list.split(', ').map((entry) => entry.split(' as '));
  return new Map(entries.map(([id, name = id]) => [id, name]));
}

/** The comments that come from the source. Of overloads, the first counts. */
function commentsIn(declarations: string): Map<string, string> {
  const matches = [...declarations.matchAll(COMMENTED)].reverse();
  return new Map(matches.map(([, comment, id]) => [id, comment]));
}

function describe(name: string): string | undefined {
  const description = findFunction(name)?.description;
  return description && `/** ${description.replaceAll('*/', '*\\/')} */`;
}

export function documentFunctions(declarations: string): string {
  const members = membersIn(declarations);
  const comments = commentsIn(declarations);
  return declarations
    .replace(DECLARED, (declaration, hasComment, id, original) => {
      const name = members.get(id);
      if (hasComment || name === undefined) return declaration;
      const comment = comments.get(original) ?? describe(name);
      return comment ? `${comment}\n${declaration}` : declaration;
    })
    .replace(NAMESPACE, (namespace) => `${NAMESPACE_COMMENT}\n${namespace}`);
}
