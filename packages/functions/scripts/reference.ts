/** The reference page, made from the functions' definitions. */
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import { FUNCTION_GROUPS, type Example, type FunctionDefinition, type Parameter } from '../src';

export const REFERENCE_PATH = fileURLToPath(new URL('../../../docs/functions.md', import.meta.url));

const INTRODUCTION = `# Functions

The built-in functions of SQL. They take Spark's names, arguments and result types, with ANSI mode on.

- Unless an entry says otherwise, a null argument gives null, and an aggregate skips nulls.
- Square brackets mark optional arguments. Arguments can be passed by name, as \`name => value\`.
- Any aggregate can also be used over a window, and takes \`FILTER (WHERE ...)\`.
- With grouping sets, \`grouping(key)\` is 1 in the rows that total over that key, and \`grouping_id()\` holds one such bit for each key.
- \`sequence\` and \`array_repeat\` make up to 2^25 elements, and \`repeat\` and the padding functions up to 2^28 characters.
- Results are shown as they are cast to STRING, with a line for each row. The tests run every example.

\`npm run docs:functions\` writes this page from the definitions in \`packages/functions\`.`;

function parameterText({ name, optional, variadic, default: usual }: Parameter): string {
  const value = typeof usual?.value === 'string' ? `'${usual.value}'` : (usual?.value ?? 'NULL');
  const text = variadic ? `${name}...` : usual ? `${name} = ${value}` : name;
  return optional ? `[${text}]` : text;
}

/** An operator is shown as it is written. */
function signature({ name, parameters, display }: FunctionDefinition): string {
  if (/^\w+$/.test(name)) return `${name}(${parameters.map(parameterText).join(', ')})`;
  const operands = parameters.map((parameter) => parameter.name);
  return (display?.(operands, name) ?? `${name}(${operands.join(', ')})`).replace(
    /^\((.*)\)$/,
    '$1',
  );
}

function exampleText({ sql, result }: Example): string {
  const lines = result.split('\n').map((line) => `-- ${line}`.trimEnd());
  return [sql, ...lines].join(sql.startsWith('SELECT') || lines.length > 1 ? '\n' : '  ');
}

function entry(definition: FunctionDefinition): string {
  const { aliases = [], description, examples } = definition;
  const others = aliases.map((alias) => `\`${alias}\``).join(', ');
  return [
    `### \`${signature(definition)}\``,
    others ? `${description} Also named ${others}.` : description,
    ['```sql', ...examples.map(exampleText), '```'].join('\n'),
  ].join('\n\n');
}

function link(heading: string): string {
  const anchor = heading
    .toLowerCase()
    .replace(/[^\w -]/g, '')
    .replaceAll(' ', '-');
  return `[${heading}](#${anchor})`;
}

export async function renderReference(): Promise<string> {
  const sections = Object.entries(FUNCTION_GROUPS).map(([heading, definitions]) => {
    const shown = definitions.filter(({ internal }) => !internal);
    const sorted = shown.sort((a, b) => (a.name < b.name ? -1 : 1));
    return [`## ${heading}`, ...sorted.map(entry)].join('\n\n');
  });
  const contents = Object.keys(FUNCTION_GROUPS).map(link).join(' · ');
  const page = [INTRODUCTION, contents, ...sections].join('\n\n');
  return format(page, { ...(await resolveConfig(REFERENCE_PATH)), parser: 'markdown' });
}
