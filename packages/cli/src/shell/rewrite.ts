/**
 * Turns an input into the body of an async function. Its declarations become assignments to the
 * shell's variables, so they outlast it and may be repeated. The text of functions is never changed.
 */
import type * as Acorn from 'acorn';

export interface Rewritten {
  /** It has the lines of the input, and returns `[value]` if that ends in an expression. */
  readonly body: string;
  /** Code that goes on the line before the body. */
  readonly opening: string;
  /** The variables that it assigns to. */
  readonly variables: readonly string[];
  /** The functions that it declares, which are local to the body. */
  readonly functions: readonly string[];
}

interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export function rewrite(input: string, program: Acorn.Program): Rewritten {
  return new Rewriter(input).rewrite(program);
}

class Rewriter {
  private readonly edits: Edit[] = [];
  private readonly variables: string[] = [];
  private readonly functions: string[] = [];

  constructor(private readonly input: string) {}

  rewrite({ body: statements }: Acorn.Program): Rewritten {
    for (const statement of statements) this.topLevel(statement);
    const last = statements.findLast(({ type }) => type !== 'EmptyStatement');
    let opening = '';
    if (last?.type === 'ExpressionStatement') {
      // On a line of its own where it can be, so that the columns in a stack stay right.
      if (last.start === 0) opening = 'return [(';
      else this.insert(last.start, ';return [(');
      this.insert(last.expression.end, ')]');
    }
    const body = this.edits
      .toReversed()
      .sort((a, b) => b.start - a.start)
      .reduce(
        (code, { start, end, text }) => code.slice(0, start) + text + code.slice(end),
        this.input,
      );
    return { body, opening, variables: this.variables, functions: this.functions };
  }

  private topLevel(node: Acorn.Statement | Acorn.ModuleDeclaration): void {
    if (node.type === 'VariableDeclaration' && !node.kind.endsWith('using')) {
      this.assignInstead(node);
    } else if (node.type === 'FunctionDeclaration') {
      this.functions.push(node.id.name);
    } else if (node.type === 'ClassDeclaration') {
      this.variables.push(node.id.name);
      this.insert(node.start, `${node.id.name} = `);
      this.insert(node.end, ';');
    } else if (node.type === 'ImportDeclaration') {
      this.importInstead(node);
    } else if (node.type === 'ExportNamedDeclaration' && node.declaration) {
      // Pasted from a file.
      this.replace(node.start, node.start + 'export'.length, ';     ');
      this.topLevel(node.declaration);
    } else {
      this.hoistVars(node);
    }
  }

  /** `const a = 1, { b } = c` becomes `0,    a = 1, { b } = c`. */
  private assignInstead(node: Acorn.VariableDeclaration, isLoopTarget = false): void {
    const { start, kind, declarations } = node;
    this.replace(start, start + kind.length, (isLoopTarget ? '' : '0,').padEnd(kind.length));
    for (const { id, init, end } of declarations) {
      this.variables.push(...namesIn(id));
      if (!init && kind === 'let') this.insert(end, ' = undefined');
    }
  }

  /** A `var` in a block or a loop belongs to the shell as well. */
  private hoistVars(node: Acorn.AnyNode): void {
    for (const [key, child] of childrenOf(node)) {
      if (child.type === 'VariableDeclaration' && child.kind === 'var') {
        this.assignInstead(child, key === 'left');
      } else if (/Statement$|^SwitchCase$|^CatchClause$/.test(child.type)) {
        this.hoistVars(child);
      }
    }
  }

  private importInstead(node: Acorn.ImportDeclaration): void {
    const attributes = node.attributes.map((each) => this.textOf(each)).join(', ');
    const module = `await import(${this.textOf(node.source)}, { with: { ${attributes} } })`;
    const steps = node.specifiers.map((specifier) => {
      const { name } = specifier.local;
      this.variables.push(name);
      if (specifier.type === 'ImportNamespaceSpecifier') return `${name} = ${module};`;
      const key = specifier.type === 'ImportSpecifier' ? nameOf(specifier.imported) : 'default';
      const complaint = JSON.stringify(`${this.textOf(node.source)} has no export '${key}'.`);
      const literal = JSON.stringify(key);
      const check = `if (!(${literal} in (${module}))) throw new SyntaxError(${complaint});`;
      return `${check} ${name} = (${module})[${literal}];`;
    });
    const lineEnds = this.textOf(node).replace(/[^\n]/g, '');
    this.replace(node.start, node.end, `;${steps.join(' ') || `${module};`}${lineEnds}`);
  }

  private textOf({ start, end }: Acorn.Node): string {
    return this.input.slice(start, end);
  }

  private insert(at: number, text: string): void {
    this.replace(at, at, text);
  }

  private replace(start: number, end: number, text: string): void {
    this.edits.push({ start, end, text });
  }
}

function nameOf(node: Acorn.Identifier | Acorn.Literal): string {
  return node.type === 'Identifier' ? node.name : String(node.value);
}

function childrenOf(node: Acorn.AnyNode): [key: string, child: Acorn.AnyNode][] {
  return Object.entries(node).flatMap(([key, value]) =>
    [value]
      .flat()
      .filter((child) => typeof child?.type === 'string')
      .map((child): [string, Acorn.AnyNode] => [key, child]),
  );
}

function namesIn(pattern: Acorn.Pattern | Acorn.AssignmentProperty | null): string[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern.name];
    case 'ObjectPattern':
      return pattern.properties.flatMap(namesIn);
    case 'ArrayPattern':
      return pattern.elements.flatMap(namesIn);
    case 'Property':
      return namesIn(pattern.value);
    case 'AssignmentPattern':
      return namesIn(pattern.left);
    case 'RestElement':
      return namesIn(pattern.argument);
    default:
      return [];
  }
}
