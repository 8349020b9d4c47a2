import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { findResults } from '../../../src/read/find.js';
import { directory } from '../../support/files.js';

test('results are found in directories and by globs, each once', () => {
  const cwd = directory({
    'check/p.Rcheck/00check.log': '',
    'check/p.Rcheck/tests/a.Rout.fail': '',
    'saved/1/report.json': '',
    'pkg/logs/b.Rout': '',
  });
  expect(
    findResults(['check', '**/*.fail', 'saved/*', 'logs'], cwd, join(cwd, 'pkg')).map(
      ({ kind, source }) => `${kind} ${source}`,
    ),
  ).toEqual(['check check/p.Rcheck', 'report saved/1/report.json', 'log pkg/logs/b.Rout']);
  expect(() => findResults(['check', 'absent'], cwd, cwd)).toThrow('`absent`');
  truncateSync(join(cwd, 'pkg/logs/b.Rout'), 501 * 2 ** 20);
  expect(() => findResults(['pkg'], cwd, cwd)).toThrow('larger than 500 MB');
});
