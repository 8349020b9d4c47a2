import { appendFileSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { copyTree, copyWritable } from '../../../../src/shared/system/copy-tree.js';
import { SpareFiles } from '../../../../src/shared/system/large-files.js';
import { describeError } from '../../../../src/shared/user-error.js';
import { directory } from '../../../support/files.js';

test('a large file that a run left alone serves the next, and one that it changed does not', () => {
  const original = directory({ kept: Buffer.alloc(2 ** 20), changed: Buffer.alloc(2 ** 20) });
  const spares = new SpareFiles(directory());
  const [first, second] = [directory(), directory()];
  copyTree(original, first, spares);
  const { ino } = statSync(join(first, 'kept'));
  appendFileSync(join(first, 'changed'), 'more');
  spares.takeBack(first);

  copyTree(original, second, spares);
  expect(statSync(join(second, 'kept')).ino).toBe(ino);
  expect(statSync(join(second, 'changed')).size).toBe(2 ** 20);
});

test('a file that vanishes while a tree is copied is reported, and the rest is copied', () => {
  const [original, copy] = [directory({ a: '', b: '', c: '' }), directory()];
  const lost: string[] = [];
  function place(from: string, to: string) {
    rmSync(join(original, 'b'), { force: true });
    copyWritable(from, to);
  }
  copyTree(original, copy, { place, onError: (file) => lost.push(file) });
  expect([lost, readdirSync(copy)]).toEqual([['b'], ['a', 'c']]);
});

test.each(['ENOSPC', 'EROFS', 'EACCES'])('%s names the place and the remedy', (code) => {
  const text = describeError(Object.assign(new Error(code), { code, path: '/scratch/x' }));
  expect(text).toMatch(/`\/scratch\/x`.*TMPDIR/);
});
