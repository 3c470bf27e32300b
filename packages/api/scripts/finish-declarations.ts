/** The build's last step, once the bundler has written the declarations. */
import { readFileSync, writeFileSync } from 'node:fs';
import { documentFunctions } from './document-functions';
import { notebookDeclarations } from './notebook-declarations';

const dist = new URL('../../../dist/', import.meta.url);
const declarations = documentFunctions(readFileSync(new URL('index.d.cts', dist), 'utf8'));
const files = { 'index.d.cts': declarations, ...notebookDeclarations(declarations) };
for (const [name, text] of Object.entries(files)) writeFileSync(new URL(name, dist), text);
