import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { ProbeProblem } from '../../../../src/run/suite/process/events.js';
import { fullMessage, type MessageSetting } from '../../../../src/run/suite/process/messages.js';
import { directory } from '../../../support/files.js';

const SETTING = { source: { prefix: '' }, inspection: {} } as MessageSetting;
const SAVED = 'one\r\ntwo\r\nthree';

const shown = (sides: Partial<ProbeProblem>) =>
  fullMessage({ message: 'Changed', ...sides }, SETTING);

function fileSnapshot(made: string): Partial<ProbeProblem> {
  return { snapshot: join(directory({ 'x.txt': SAVED, 'x.new.txt': made }), 'x.new.txt') };
}

test('a snapshot that was checked out with CRLF shows only the line that changed', () => {
  const diff = ' one\n-two\n+new\n three';
  expect(shown(fileSnapshot('one\nnew\nthree'))).toBe(`Changed\nIn x.txt:\n${diff}`);
  expect(shown({ expected: SAVED, actual: 'one\nnew\nthree' })).toBe(`Changed\n${diff}`);
});

test('a snapshot that differs only in its line ends says so', () => {
  expect(shown(fileSnapshot('one\ntwo\nthree'))).toContain('Only the line ends differ');
});
