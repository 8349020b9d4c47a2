import { expect, test } from 'vitest';
import { type KeyParts, keysToLookFor, measurementKey } from '../../../../src/run/cache/key.js';

const partsWith = (env: object) =>
  ({
    tree: 'tree',
    source: { prefix: '' },
    plan: { groups: [], jobs: [] },
    hints: { flags: ['GITHUB_RUN_ID', 'MODE'] },
    inspection: { env, libraries: [] },
  }) as unknown as KeyParts;

test('a variable that the code reads is in the key, unless it is new in each run', () => {
  const key = measurementKey(partsWith({ GITHUB_RUN_ID: '1', MODE: 'a' }));
  expect(measurementKey(partsWith({ GITHUB_RUN_ID: '2', MODE: 'a' }))).toBe(key);
  expect(measurementKey(partsWith({ GITHUB_RUN_ID: '1', MODE: 'b' }))).not.toBe(key);
});

test('an entry whose key has such a variable is looked for too', () => {
  expect(keysToLookFor(partsWith({ GITHUB_RUN_ID: '1' }))).toHaveLength(2);
  expect(keysToLookFor(partsWith({}))).toHaveLength(1);
});
