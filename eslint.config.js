import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** From the top down. A package imports only those after it. */
const LAYERS = [
  'cli',
  'api',
  'dataframe',
  'spark',
  'sources',
  'execution',
  'sql',
  'planner',
  'functions',
  'columnar',
  'rdd',
  'filesystem',
  'closure',
  'base',
];

const IO_MODULES = ['fs', 'fs/*', 'net', 'http', 'https', 'child_process', 'worker_threads'];

function layerRule(layer, index) {
  const above = LAYERS.slice(0, index + 1).map((name) => `@firesteel/${name}`);
  const patterns = [
    {
      group: [...above, '/firesteel'],
      message: `Imports point down the layers only: ${LAYERS.join(' > ')}.`,
    },
    {
      regex: `^@firesteel/[^/]+/|^(\\.\\./)+(packages/)?(${LAYERS.join('|')})/(src|test)/`,
      message: 'Import another package through its index.',
    },
  ];
  if (layer === 'planner') {
    patterns.push({
      group: IO_MODULES.map((name) => `node:${name}`),
      message: 'The planner is pure: it does no I/O.',
    });
  }
  return {
    files: [`packages/${layer}/src/**`],
    rules: { 'no-restricted-imports': ['error', { patterns }] },
  };
}

export default [
  { ignores: ['dist', 'coverage'] },
  js.configs.recommended,
  ...typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      'no-eval': 'error',
      'no-new-func': 'error',
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', ignoreRestSiblings: true },
      ],
    },
  },
  {
    files: ['packages/*/src/**'],
    rules: {
      'max-lines': ['error', { max: 400, skipBlankLines: true, skipComments: true }],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  { files: ['**/*.mjs'], rules: { '@typescript-eslint/explicit-function-return-type': 'off' } },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  ...LAYERS.map(layerRule),
];
