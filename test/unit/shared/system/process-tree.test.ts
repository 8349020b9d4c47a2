import { expect, test } from 'vitest';
import { descendants } from '../../../../src/shared/system/process-tree.js';

test('descendants are found at any depth', () => {
  expect(
    descendants(2, [
      { pid: 5, parent: 4 },
      { pid: 4, parent: 2 },
      { pid: 3, parent: 1 },
      { pid: 2, parent: 1 },
    ]),
  ).toEqual([2, 4, 5]);
});
