import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { newestR, pathWith } from './scripts/environments.mjs';
import { rLibs } from './scripts/r-library.mjs';

const UNIT_TESTS = ['test/{unit,stored}/**/*.test.ts'];

/** Each `--mode` puts other programs, or other frameworks, ahead of the usual ones. */
function variablesFor(mode: string) {
  if (mode === 'newest-r') return newestR();
  if (mode === 'runner') return { R_LIBS: rLibs('current'), PATH: pathWith('runner') };
  return { R_LIBS: rLibs(mode === 'old' ? 'old' : 'current') };
}

const envFor = (mode: string) => ({ ...variablesFor(mode), FRAMEWORKS: mode });

export default defineConfig(({ mode }) => ({
  // The workflow parser's source maps name files that it does not ship.
  logLevel: 'error',
  // test/stored is frozen with the releases that it tests, which had these modules elsewhere.
  resolve: {
    alias: {
      '../../src/run/cache.js': '/src/run/cache/directory.ts',
      '../../src/cache/directory.js': '/src/run/cache/directory.ts',
      '../../src/results/saved-report.js': '/src/read/saved-report.ts',
    },
  },
  test: {
    // What a project gets by `extends` is worked out without `--mode`, so each has its own `env`.
    projects: [
      { extends: true, test: { name: 'unit', include: UNIT_TESTS, env: envFor(mode) } },
      {
        extends: true,
        test: {
          name: 'whole',
          include: ['test/**/*.test.ts'],
          exclude: mode === 'runner' ? UNIT_TESTS : [...UNIT_TESTS, 'test/runner/**'],
          globalSetup: 'test/support/global-setup.ts',
          env: envFor(mode),
        },
      },
    ],
    tags: [{ name: 'quick', description: 'A run of real R that `npm run test:quick` includes.' }],
    setupFiles: ['test/support/seed.ts'],
    // Without remembered times the largest files start first, and those take longest.
    cache: false,
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // One more than there are cores, since some tests mostly wait.
    maxWorkers: availableParallelism() + 1,
    // No test mocks a module, so the files of one worker can share what they import.
    isolate: false,
    // It imports JSON in a way that Node alone refuses.
    server: { deps: { inline: ['@actions/workflow-parser'] } },
  },
}));
