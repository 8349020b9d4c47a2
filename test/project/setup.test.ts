// Set-up runs in a copy without node_modules, and its PATH has nothing but stand-ins.
import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test as anywhere } from 'vitest';
import { runNode } from '../support/cli.js';
import { directory, type Files, lines, ROOT } from '../support/files.js';
import { standIns } from '../support/programs.js';
import { lacksShell } from '../support/systems.js';

const test = anywhere.skipIf(lacksShell);

interface Machine {
  /** Shell code for each program. null leaves the program out. */
  programs?: Record<string, string | null>;
  files?: Files;
  userId?: number;
  env?: Record<string, string>;
}

const DPKG = lines(
  '[ "$1" = --status ] && exit 1',
  '/bin/mkdir -p unpacked/usr/lib/R/site-library/testit',
);
const WORKING = {
  Rscript: '',
  npm: '',
  dpkg: DPKG,
  'apt-get': '[ "$1" != download ] || : > a.deb',
};

/** It answers a probe, and says each other call on standard output before it runs `code`. */
function announcing(name: string, code: string) {
  return lines(
    '[ "$1" = --version ] && exit 0',
    `[ "$1" = --status ] || echo "RAN ${name} $1"`,
    code,
  );
}

async function setUp(purposes: string[], { programs, files, userId = 0, env }: Machine = {}) {
  const clone = directory({ 'user.cjs': `process.getuid = () => ${userId};`, ...files });
  cpSync(join(ROOT, 'scripts'), join(clone, 'scripts'), { recursive: true });
  const scripts: Record<string, string | null> = {};
  for (const [name, code] of Object.entries({ ...WORKING, ...programs })) {
    scripts[name] = code === null ? null : announcing(name, code);
  }
  const args = ['--require', './user.cjs', 'scripts/setup.mjs', ...purposes];
  const result = await runNode(args, clone, {
    env: { PATH: standIns(scripts), STATE: clone, ...env },
  });
  return { ...result, clone, said: result.stdout.trimEnd().split('\n') };
}

const lockError = (lock: string) =>
  `echo "E: Could not get lock ${lock}. It is held by process 7 (apt-get)" >&2; exit 100`;

/** An apt-get whose command finds the lock held on the first two tries. */
function lockedTwice(command: string, lock: string) {
  return lines(
    `[ "$1" = ${command} ] || exit 0`,
    '[ -e "$STATE/second" ] && exit 0',
    '[ -e "$STATE/first" ] && : > "$STATE/second"',
    ': > "$STATE/first"',
    lockError(lock),
  );
}

test('it says what it installs and where, before it does', async () => {
  const { status, said, stderr, clone } = await setUp(['lint', 'old']);
  expect(said).toEqual([
    'Installing the npm packages into node_modules.',
    'RAN npm ci',
    expect.stringMatching(
      /^Installing libcurl4.* with apt-get, on this machine, outside the clone/,
    ),
    "Updating this machine's package lists with apt-get.",
    'RAN apt-get update',
    'RAN apt-get install',
    expect.stringMatching(/^Installing lintr into \.r-library/),
    'RAN Rscript scripts/install.R',
    expect.stringMatching(/^Installing r-cran-testthat with apt-get, on this machine/),
    "Updating this machine's package lists with apt-get.",
    'RAN apt-get update',
    'RAN apt-get install',
    expect.stringMatching(/^Unpacking Debian's r-cran-testit.* into \.r-library/),
    "Updating this machine's package lists with apt-get.",
    'RAN apt-get update',
    'RAN apt-get download',
    'RAN dpkg --extract',
  ]);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  expect(existsSync(join(clone, '.r-library/old/testit'))).toBe(true);
});

test('a user who is not root is told the command, and the demo needs no npm', async () => {
  const { status, stdout } = await setUp(['demo'], { userId: 1000 });
  expect(stdout).toContain('sudo apt-get install libcurl4-openssl-dev');
  expect(stdout).not.toMatch(/RAN (apt-get|npm)/);
  expect(status).toBe(0);
});

test('with nothing missing it says nothing', async () => {
  const files = {
    '.r-library/current/testthat/DESCRIPTION': '',
    '.r-library/current/covr/DESCRIPTION': '',
  };
  expect(await setUp(['demo'], { files })).toMatchObject({ status: 0, stdout: '', stderr: '' });
});

test("a second clone finds the first one's environment", async () => {
  const machine = {
    programs: { micromamba: '/bin/mkdir -p "$XDG_CACHE_HOME/r-test-action-tests/runner"' },
    env: { XDG_CACHE_HOME: directory() },
  };
  const [first, second] = [await setUp(['runner'], machine), await setUp(['runner'], machine)];
  expect([first.status, second.status]).toEqual([0, 0]);
  expect(first.said).toContain('RAN micromamba create');
  expect(second.said).not.toContain('RAN micromamba create');
});

test.each([
  ['update', '/var/lib/apt/lists/lock'],
  ['install', '/var/lib/dpkg/lock-frontend'],
  ['install', '/var/cache/apt/archives/lock'],
])('apt-get %s waits for %s, and says so once', async (command, lock) => {
  const programs = { 'apt-get': lockedTwice(command, lock) };
  const { status, said, stderr } = await setUp(['demo'], { programs });
  expect(said.filter((line) => line.includes('Waiting up to 300 s'))).toHaveLength(1);
  expect(said.filter((line) => line === `RAN apt-get ${command}`)).toHaveLength(3);
  expect(said.at(-1)).toBe('RAN Rscript scripts/install.R');
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
});

const FAILURES: [string, string, Machine, RegExp][] = [
  [
    'a lock that stays held',
    'demo',
    {
      programs: { 'apt-get': lockError('/var/lib/apt/lists/lock') },
      env: { APT_WAIT_SECONDS: '1' },
    },
    /still locked after 1 s.*process 7.*Try again/,
  ],
  ['a bad wait', 'demo', { env: { APT_WAIT_SECONDS: 'long' } }, /not a whole number. Set it/],
  ['a silent apt-get', 'demo', { programs: { 'apt-get': 'exit 100' } }, /update.*100\. Check/],
  ['no apt-get', 'old', { programs: { 'apt-get': null } }, /no apt-get\. Run this on Debian/],
  ['a failed dpkg', 'old', { programs: { dpkg: 'exit 2' } }, /unpack a\.deb: dpkg.*2\. Check/],
  ['a failed npm', 'test', { programs: { npm: 'exit 1' } }, /npm exited with 1\. Check.*registry/],
  ['no npm', 'test', { programs: { npm: null } }, /npm could not be run.*PATH/],
  ['a failed build', 'demo', { programs: { Rscript: 'exit 1' } }, /covr from CRAN.*Check/],
  ['a killed R', 'demo', { programs: { Rscript: 'kill $$' } }, /stopped by SIGTERM.*try again/],
  ['no R', 'demo', { programs: { Rscript: null } }, /not on the PATH\. Install R/],
  ['no micromamba for R', 'newest-r', {}, /need r-base.*Install micromamba/],
  ['no micromamba for act', 'runner', {}, /need act, actionlint.*Install micromamba/],
  [
    'a failed micromamba',
    'runner',
    { programs: { micromamba: 'exit 1' } },
    /micromamba exited with 1\. Check/,
  ],
  ['an unwritable library', 'old', { files: { '.r-library': '' } }, /ENOTDIR.*Check/],
  ['an unknown purpose', 'constructor', {}, /Unknown purpose: constructor\. Use.*demo, test/],
];

test.each(FAILURES)(
  '%s ends in one line of cause and remedy',
  async (_, purpose, machine, line) => {
    const { status, stderr } = await setUp([purpose], machine);
    expect(stderr.trimEnd().split('\n')).toEqual([expect.stringMatching(line)]);
    expect(status).toBe(1);
  },
);

test("apt-get's other errors are shown, and not waited out", async () => {
  const error = 'E: Unable to locate package libuv1-dev';
  const programs = { 'apt-get': `[ "$1" = update ] && exit 0; echo "${error}" >&2; exit 100` };
  const { status, stdout, stderr } = await setUp(['demo'], { programs });
  expect(stderr.trimEnd().split('\n')).toEqual([
    error,
    expect.stringMatching(
      /^`apt-get install .* failed: Unable to locate package libuv1-dev\. Check/,
    ),
  ]);
  expect(stdout).not.toMatch(/Waiting|RAN Rscript/);
  expect(status).toBe(1);
});

test('an unknown purpose is refused before anything is installed', async () => {
  expect(await setUp(['test', 'tset'])).toMatchObject({ status: 1, stdout: '' });
});
