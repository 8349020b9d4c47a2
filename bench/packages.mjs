// The CRAN packages that are measured, and how to run R and the action on them.
import { execFileSync, spawnSync } from 'node:child_process';
import {
  appendFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { library, rLibs, ROOT } from '../scripts/r-library.mjs';

// For each framework, packages with and without compiled code, whose tests need no network and few other packages.
const PACKAGES = [
  'prettyunits',
  'zeallot',
  'glue',
  'fastmap',
  'formatR',
  'xfun',
  'lumberjack',
  'stringdist',
];

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { runs: { type: 'string', default: '3' }, seed: { type: 'string', default: '1' } },
});
export const options = {
  packages: positionals.length > 0 ? positionals : PACKAGES,
  runs: Number(values.runs),
  seed: Number(values.seed),
};

export const env = {
  ...process.env,
  R_LIBS: rLibs('current', 'bench'),
  NOT_CRAN: 'true',
  LANG: 'C.UTF-8',
  NO_COLOR: undefined,
};

const scratch = mkdtempSync(join(tmpdir(), 'bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
export const newDirectory = () => mkdtempSync(join(scratch, 'd-'));

export const git = (cwd, ...args) =>
  execFileSync('git', ['-c', 'user.name=Bench', '-c', 'user.email=bench@example.org', ...args], {
    cwd,
    stdio: 'pipe',
  });

/** Commits a package as `main`, and on a branch adds a comment to one of its R files. */
export function asPullRequest(dir) {
  git(dir, 'init', '--initial-branch', 'main');
  git(dir, 'add', '--all', '--force');
  git(dir, 'commit', '--message', 'Base');
  git(dir, 'switch', '--create', 'change');
  appendFileSync(
    join(
      dir,
      'R',
      readdirSync(join(dir, 'R')).find((name) => /\.r$/i.test(name)),
    ),
    '\n# A change.\n',
  );
  git(dir, 'commit', '--all', '--message', 'Change');
  return dir;
}

export function cranPackage(name) {
  const dir = newDirectory();
  mkdirSync(library('bench'), { recursive: true });
  execFileSync('Rscript', [join(ROOT, 'bench', 'download.R'), name, dir, library('bench')], {
    env,
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  return asPullRequest(join(dir, name));
}

export function timed(work) {
  const start = performance.now();
  const result = work();
  return { ...result, seconds: (performance.now() - start) / 1000 };
}

/** Runs the built action as a step of a push, which needs no GitHub. */
export function action(cwd, inputs) {
  const temp = newDirectory();
  const files = {
    GITHUB_OUTPUT: join(temp, 'output'),
    GITHUB_STEP_SUMMARY: join(temp, 'summary'),
    BENCH_USAGE: join(temp, 'usage'),
  };
  for (const file of Object.values(files)) writeFileSync(file, '');
  const given = Object.fromEntries(
    Object.entries(inputs).map(([name, value]) => [`INPUT_${name.toUpperCase()}`, value]),
  );
  const args = [
    '--import',
    pathToFileURL(join(ROOT, 'bench', 'usage.mjs')).href,
    join(ROOT, 'dist', 'action', 'index.js'),
  ];
  const { status, seconds } = timed(() =>
    spawnSync(process.execPath, args, {
      cwd,
      stdio: 'ignore',
      env: {
        ...env,
        ...files,
        ...given,
        RUNNER_TEMP: temp,
        GITHUB_EVENT_NAME: 'push',
        GITHUB_REPOSITORY: 'bench/bench',
      },
    }),
  );
  const report = join(
    temp,
    readdirSync(temp).find((name) => existsSync(join(temp, name, 'report.json'))),
    'report.json',
  );
  return {
    status,
    seconds,
    run: JSON.parse(readFileSync(report, 'utf8')),
    ...JSON.parse(readFileSync(files.BENCH_USAGE, 'utf8')),
  };
}

export function median(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export const printRow = (...cells) => console.log(`| ${cells.join(' | ')} |`);

export function printHead(...cells) {
  console.log();
  printRow(...cells);
  printRow(...cells.map(() => '---'));
}
