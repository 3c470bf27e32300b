import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { parse, Type, type Namespace } from 'protobufjs';
import descriptor from 'protobufjs/ext/descriptor';
import { expect, test } from 'vitest';
import { ROOT } from '../../api/test/support/installed';
import { PROTOCOL } from '../src/connect/messages';

/** PySpark's generated modules hold each definition as one literal. Importing them needs gRPC. */
const PRINT_DEFINITIONS = `
import ast, importlib.util, pathlib
folder = pathlib.Path(importlib.util.find_spec('pyspark').origin).parent / 'sql/connect/proto'
for file in folder.glob('*_pb2.py'):
    for node in ast.walk(ast.parse(file.read_text())):
        if isinstance(node, ast.Call) and getattr(node.func, 'attr', '') == 'AddSerializedFile':
            print(node.args[0].value.hex())
`;
const SCALARS = { 3: 'int64', 5: 'int32', 8: 'bool', 9: 'string', 12: 'bytes', 14: 'int32' };
const REPEATED = 3;

function sparksFields(message, prefix: string): string[] {
  const name = prefix + message.name;
  const own = message.field.map((field) => {
    const type = SCALARS[field.type] ?? field.typeName.replace('.spark.connect', '');
    return `${name}.${field.name} = ${field.number}: ${type} ${field.label === REPEATED}`;
  });
  return [...own, ...message.nestedType.flatMap((nested) => sparksFields(nested, `${name}.`))];
}

function ourFields(space: Namespace): string[] {
  const own = (space instanceof Type ? space.fieldsArray : []).map(
    (field) =>
      `${field.fullName} = ${field.id}: ${field.resolvedType?.fullName ?? field.type} ${field.repeated}`,
  );
  return [...own, ...space.nestedArray.flatMap((nested) => ourFields(nested as Namespace))];
}

test("every field of our messages is as in Spark's own definitions", () => {
  const environment = execFileSync(join(ROOT, '.ci/spark/install.sh')).toString().trim();
  const files = execFileSync(join(environment, 'bin/python'), ['-c', PRINT_DEFINITIONS]).toString();
  const theirs = new Set(
    files
      .split('\n')
      .flatMap((hex) => descriptor.FileDescriptorProto.decode(Buffer.from(hex, 'hex')).messageType)
      .flatMap((message) => sparksFields(message, '.')),
  );
  const ours = ourFields(parse(PROTOCOL, { keepCase: true }).root.resolveAll());
  expect(ours.length).toBeGreaterThan(100);
  expect(ours.filter((field) => !theirs.has(field))).toEqual([]);
});
