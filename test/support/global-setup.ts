// Vitest runs this before any test that may start the bundle.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { TestProject } from 'vitest/node';
import { DIST, updateDist } from '../../scripts/dist.mjs';

declare module 'vitest' {
  interface ProvidedContext {
    buildStore: string;
  }
}

export async function setup(project: TestProject) {
  await updateDist(DIST);
  const store = mkdtempSync(join(tmpdir(), 'builds-'));
  project.provide('buildStore', store);
  return () => rmSync(store, { recursive: true, force: true });
}
