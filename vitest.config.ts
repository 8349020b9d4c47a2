import { defineConfig } from 'vitest/config';
import { rLibs } from './scripts/r-library.mjs';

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
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/seed.ts'],
    testTimeout: 180_000,
    hookTimeout: 180_000,
    maxWorkers: 2,
    env: {
      R_LIBS: rLibs(mode === 'old' ? 'old' : 'current'),
      FRAMEWORKS: mode === 'old' ? 'old' : 'current',
    },
    // It imports JSON in a way that Node alone refuses.
    server: { deps: { inline: ['@actions/workflow-parser'] } },
  },
}));
