import { typeName } from '@firesteel/columnar';

/** An expression in one line, with every call and operator written as `name(arguments)`. */
export function sketch(node) {
  const list = (nodes) => nodes.map(sketch).join(', ');
  switch (node.kind) {
    case 'literal':
      return typeof node.value === 'string' ? `'${node.value}'` : String(node.value);
    case 'name':
      return node.parts.join('.');
    case 'ordinal':
      return `#${node.index}`;
    case 'star':
      return [...node.qualifier, '*'].join('.');
    case 'call':
      return `${node.name}(${list(node.args)})`;
    case 'cast':
      return `${typeName(node.type)}(${sketch(node.operand)})`;
    case 'subscript':
      return `${sketch(node.operand)}[${sketch(node.index)}]`;
    case 'alias':
      return `${sketch(node.operand)} as ${node.names}`;
    case 'lambda':
      return `${node.parameters} -> ${sketch(node.body)}`;
    case 'case':
      return `case(${list(node.branches.flatMap(({ when, then }) => [when, then]))})`;
    case 'inSubquery':
      return `inSubquery(${list(node.values)})`;
    case 'subquery':
      return `${node.form}(${outline(node.query)})`;
    default:
      return node.kind;
  }
}

/** A query's operators in one line. */
export function outline(node) {
  switch (node.kind) {
    case 'table':
      return node.name.join('.');
    case 'select':
      return `select[${node.items.map(sketch).join(', ')}](${outline(node.input)})`;
    case 'tableAlias':
      return `${outline(node.input)} as ${node.name ?? '_'}`;
    case 'join':
      return `${node.type}(${outline(node.left)}, ${outline(node.right)})`;
    case 'setOperation':
      return `${node.operator}${node.all ? 'All' : ''}(${node.inputs.map(outline).join(', ')})`;
    case 'pipe':
      return outline(node.input);
    default:
      return node.input ? `${node.kind}(${outline(node.input)})` : node.kind;
  }
}

export function failureOf(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error('Expected a failure.');
}
