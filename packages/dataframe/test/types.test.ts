import { join } from 'node:path';
import ts from 'typescript';
import { testTypes, typeChecker } from './support/type-checks';

const checker = typeChecker(() => {
  const root = join(import.meta.dirname, '../../..');
  const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, root);
  const paths = { ...options.paths, firesteel: ['./packages/api/src/index.ts'] };
  return { ts, options: { ...options, paths }, folder: join(import.meta.dirname, 'types') };
});

testTypes(checker);
