/** The package suite's set-up. Packing rebuilds `dist`, so it is done once, before any test. */
import { rmSync } from 'node:fs';
import type { TestProject } from 'vitest/node';
import { pack, temporaryFolder } from './installed';

declare module 'vitest' {
  interface ProvidedContext {
    /** The path of the packed package. */
    tarball: string;
  }
}

export default async function setUp(project: TestProject): Promise<() => void> {
  const folder = temporaryFolder();
  project.provide('tarball', await pack(folder));
  return () => rmSync(folder, { recursive: true, force: true });
}
