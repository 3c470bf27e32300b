import type * as Acorn from 'acorn';
import type { Span, Tree } from './tree';

export interface MethodSyntax extends Span {
  readonly isStatic: boolean;
  readonly computedKey: Span | undefined;
}

/**
 * The parts of a class that ran when it was defined. They must not run again: they may have side
 * effects, and V8 has let go of the variables that only they used. Their results travel instead.
 */
export interface ClassSyntax {
  readonly anchor: number;
  readonly parent: Span | undefined;
  readonly methods: readonly MethodSyntax[];
  /** Static blocks and fields. Of a `#private` field, what follows its name. */
  readonly initializers: readonly Span[];
  readonly staticPrivateFields: readonly string[];
  /** The parent, the initializers and the methods' computed keys. */
  readonly notRun: readonly Span[];
  /** Whether instances have `#private` fields or methods. */
  readonly hasPrivateMembers: boolean;
}

export function classSyntaxOf(node: Acorn.ClassExpression, tree: Tree): ClassSyntax {
  const methods: MethodSyntax[] = [];
  const initializers: Span[] = [];
  const staticPrivateFields: string[] = [];
  let anchor = 0;
  let hasPrivateMembers = false;

  for (const member of node.body.body) {
    const span = tree.span(member);
    if (member.type === 'StaticBlock') {
      initializers.push(span);
      continue;
    }
    const { key } = member;
    hasPrivateMembers ||= key.type === 'PrivateIdentifier' && !member.static;
    if (member.type === 'MethodDefinition') {
      if (member.kind === 'constructor') anchor = tree.span(member.value).start;
      const computedKey = member.computed ? tree.span(key) : undefined;
      methods.push({ ...span, isStatic: member.static, computedKey });
    } else if (member.static && key.type === 'PrivateIdentifier') {
      staticPrivateFields.push(`#${key.name}`);
      initializers.push({ start: tree.span(key).end, end: span.end });
    } else if (member.static) {
      initializers.push(span);
    }
  }
  const parent = node.superClass ? tree.span(node.superClass) : undefined;
  const keys = methods.flatMap(({ computedKey }) => computedKey ?? []);
  const notRun = [...(parent ? [parent] : []), ...initializers, ...keys];
  return { anchor, parent, methods, initializers, staticPrivateFields, notRun, hasPrivateMembers };
}
