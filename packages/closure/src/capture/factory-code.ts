import type { Syntax } from './syntax';
import type { Span } from './tree';
import type { Use } from './uses';

/** How a function's variables are laid out in the code that a worker compiles. */
export interface Layout {
  /** The outer variables that travel, in the order of their values. */
  readonly variables: readonly string[];
  /** Those that are assigned somewhere. They live in `{ v }` cells, which functions can share. */
  readonly cells: ReadonlySet<string>;
  /** Expressions whose values are arguments of the factory, in order. */
  readonly supplied: readonly Span[];
  readonly isStrict: boolean;
}

export interface FactoryCode {
  readonly code: string;
  /** How many characters come before the function's own text, all on the first line. */
  readonly prefixLength: number;
}

interface Edit extends Span {
  readonly text: string;
}

/** One-letter names fit wherever the text that they replace did. These are Canadian syllabics. */
const FIRST_LETTER = 0x1401;

/**
 * Wraps a function's text in a factory that declares its outer variables as ordinary ones, so V8
 * compiles it as it did the original. Edits keep the rest of the text at its line and column.
 */
export function factoryCode(source: string, syntax: Syntax, layout: Layout): FactoryCode {
  let letter = FIRST_LETTER;
  const freshName = (): string => {
    while (source.includes(String.fromCharCode(letter))) letter++;
    return String.fromCharCode(letter++);
  };
  const values = freshName();
  const setPrivate = freshName();
  const parameters = layout.supplied.map(freshName);
  const edits: Edit[] = layout.supplied.map((span, index) => ({
    ...span,
    text: parameters[index],
  }));
  const names = layout.variables.map((name) => {
    if (!layout.cells.has(name)) return name;
    const cell = freshName();
    edits.push(...syntax.variables.get(name)!.map((use) => cellEdit(name, cell, use)));
    return cell;
  });

  const { initializers = [], staticPrivateFields = [] } = syntax.classSyntax ?? {};
  edits.push(...initializers.map((span) => ({ ...span, text: ';' })));
  if (staticPrivateFields.length > 0) {
    const targets = staticPrivateFields.map((name) => `this.${name}`).join();
    const text = `;static { ${setPrivate} = (${values}) => { [${targets}] = ${values}; }; } }`;
    edits.push({ start: source.length - 1, end: source.length, text });
  }

  const [before, after] = enclosure(syntax);
  const strictness = layout.isStrict ? "'use strict';" : '';
  const prefix = `${strictness}(function (${parameters.join()}) { var ${[...names, setPrivate].join()}; ${before}`;
  const setter = `(${values}) => { [${[...names, `...${values}`].join()}] = ${values}; ${setPrivate}?.(${values}); }`;
  return {
    code: `${prefix}${applyEdits(source, edits)}${after}, ${setter}]; })`,
    prefixLength: prefix.length,
  };
}

/** A named function stays a declaration, because some assign to their own name. */
function enclosure({ form, declaredName }: Syntax): [before: string, after: string] {
  if (form === 'method') return ['return [{', '}'];
  return declaredName ? ['', ` return [${declaredName}`] : ['return [', ''];
}

function cellEdit(name: string, cell: string, use: Use): Edit {
  return { ...use, text: use.isShorthand ? `${name}: ${cell}.v` : `${cell}.v` };
}

function applyEdits(source: string, edits: Edit[]): string {
  let result = '';
  let position = 0;
  for (const { start, end, text } of edits.sort((a, b) => a.start - b.start)) {
    const blank = source.slice(start, end).replace(/./g, ' ');
    const padding = blank.replace(new RegExp(`^ {0,${text.length}}`), '');
    result += source.slice(position, start) + text + padding;
    position = end;
  }
  return result + source.slice(position);
}
