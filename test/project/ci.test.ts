import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, test as anywhere } from 'vitest';
import { type Files, repository, ROOT, write } from '../support/files.js';
import { standIns } from '../support/programs.js';
import { lacksShell, refusesSomeNames } from '../support/systems.js';

const test = anywhere.skipIf(lacksShell);
const withOddNames = anywhere.skipIf(refusesSomeNames);

/** A repository with the real .ci/run, whose other checks do nothing. */
function project(files: Files = {}) {
  return repository({
    '.ci/run': readFileSync(join(ROOT, '.ci/run')),
    'scripts/windows-names.mjs': readFileSync(join(ROOT, 'scripts/windows-names.mjs')),
    'scripts/bundle.mjs': '',
    'scripts/reference.mjs': '',
    '.gitignore': 'ignored\n',
    'notes/kept': 'text\n',
    ...files,
  });
}

/** `tests` is the shell code that stands in for `npm test`. */
function runCi(dir: string, tests = ':') {
  const bin = standIns({ npm: `if [ "$1" = test ]; then ${tests}; fi` });
  const env = { ...process.env, PATH: bin + delimiter + process.env.PATH };
  return spawnSync('bash', [join(dir, '.ci/run')], { env, encoding: 'utf8' });
}

const emptyFiles = (names: string[]) => Object.fromEntries(names.map((name) => [name, '']));

test('names that only look like refused ones pass', () => {
  const names = ['console.R', 'auxiliary/a.R', 'a.aux', 'COM10', 'a b.R', 'é.R', 'x/a.R', 'y/A.R'];
  expect(runCi(project(emptyFiles(names)))).toMatchObject({ status: 0, stderr: '' });
});

withOddNames.each([
  ...[...'<>:"\\|?*\t\n\x01'].map((character) => [`R/a${character}b.R`, 'has the character']),
  ['R/a.', 'ends in a dot or a space'],
  ['R/a ', 'ends in a dot or a space'],
  ['CON', 'has the name of a device'],
  ['R/aux.R', 'has the name of a device'],
  ['Nul.tar.gz', 'has the name of a device'],
  ['com1', 'has the name of a device'],
  ['lpt9 .txt', 'has the name of a device'],
])('the tracked name %j is refused', (name, fault) => {
  const { status, stderr } = runCi(project({ [name]: '' }));
  expect(stderr).toContain(`${JSON.stringify(name)} ${fault}`);
  expect(status).toBe(1);
});

withOddNames.each([
  [['prn/a.R'], '"prn" has the name of a device'],
  [['data./a.R'], '"data." ends in a dot'],
  [['R/a.R', 'R/a.r'], '"R/a.r" differs from "R/a.R" only in letter case'],
  [['R/a.R', 'r/b.R'], '"r" differs from "R" only in letter case'],
  [['DOCS', 'docs/a.md'], '"docs" differs from "DOCS" only in letter case'],
])('the tracked paths %j are refused', (names, problem) => {
  const { status, stderr } = runCi(project(emptyFiles(names)));
  expect(stderr).toContain(problem);
  expect(status).toBe(1);
});

test.each([
  ['echo more >> notes/kept', '>  M notes/kept'],
  ['rm notes/kept', '>  D notes/kept'],
  ['touch left', '> ?? left'],
  ['touch drafts/second', '> ?? drafts/second'],
  ['rm drafts/first', '< ?? drafts/first'],
])('tests that %j fail the run', (tests, change) => {
  const dir = write(project(), { 'drafts/first': '' });
  const { status, stderr } = runCi(dir, tests);
  expect(stderr).toContain(`${change}\nThe checks changed the working tree.`);
  expect(status).toBe(1);
});

test('a tree that was clean must stay clean', () => {
  const { status, stderr } = runCi(project(), 'touch left');
  expect(stderr).toMatch(/^> \?\? left\nThe checks changed/);
  expect(status).toBe(1);
});

test('earlier changes, untracked names and ignored files are no fault', () => {
  const dir = write(project(), { 'notes/kept': 'edited\n', 'aux.R': '' });
  expect(runCi(dir, 'touch ignored')).toMatchObject({ status: 0, stderr: '' });
});

test('failed tests fail the run', () => {
  expect(runCi(project(), 'exit 3').status).toBe(3);
});

test('where there is micromamba, the tests that need it run too', () => {
  const bin = standIns({ npm: 'echo "$*"', micromamba: '' });
  const env = { ...process.env, PATH: bin + delimiter + process.env.PATH };
  const { stdout } = spawnSync('bash', [join(project(), '.ci/run')], { env, encoding: 'utf8' });
  expect(stdout).toContain('run test:runner\nrun test:current\n');
});
