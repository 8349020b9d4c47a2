import { defineConfig } from 'vitest/config';
import { rLibs } from './scripts/r-library.mjs';

const UNIT_TESTS = ['test/{unit,stored}/**/*.test.ts'];

// `--mode old` runs against Debian's older frameworks.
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
    projects: [
      { extends: true, test: { name: 'unit', include: UNIT_TESTS } },
      {
        extends: true,
        test: {
          name: 'whole',
          include: ['test/**/*.test.ts'],
          exclude: UNIT_TESTS,
          globalSetup: 'test/support/fresh-dist.ts',
        },
      },
    ],
    tags: [{ name: 'quick', description: 'A run of real R that `npm run test:quick` includes.' }],
    setupFiles: ['test/support/seed.ts'],
    testTimeout: 180_000,
    hookTimeout: 180_000,
    maxWorkers: 2,
    // No test mocks a module, so the files of one worker can share what they import.
    isolate: false,
    env: {
      R_LIBS: rLibs(mode === 'old' ? 'old' : 'current'),
      FRAMEWORKS: mode === 'old' ? 'old' : 'current',
    },
    // It imports JSON in a way that Node alone refuses.
    server: { deps: { inline: ['@actions/workflow-parser'] } },
  },
}));
