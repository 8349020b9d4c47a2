// Times the action against what a maintainer does without it, and checks that the two agree.
// Usage: node bench/speed.mjs [--runs 3] [package...]
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import {
  action,
  cranPackage,
  env,
  git,
  median,
  newDirectory,
  options,
  printHead,
  printRow,
  timed,
} from './packages.mjs';

function checkout(repository, branch) {
  const dir = newDirectory();
  git(dir, 'clone', '--branch', branch, repository, '.');
  return dir;
}

function plainRun(repository, name) {
  const [dir, library] = [checkout(repository, 'change'), newDirectory()];
  const cwd = join(dir, 'tests');
  const testEnv = {
    ...env,
    R_LIBS: library + delimiter + env.R_LIBS,
    _R_CHECK_PACKAGE_NAME_: name,
    LANGUAGE: 'C',
    LC_COLLATE: 'C',
  };
  return timed(() => {
    const install = spawnSync('R', ['CMD', 'INSTALL', '-l', library, dir], { env });
    const scripts = readdirSync(cwd)
      .filter((file) => /\.r$/i.test(file))
      .map((file) =>
        spawnSync('R', ['--vanilla', '-f', file], { cwd, env: testEnv, maxBuffer: 2 ** 28 }),
      );
    return {
      passed: [install, ...scripts].every(({ status }) => status === 0),
      log: scripts.map(({ stdout, stderr }) => `${stdout}${stderr}`).join('\n'),
    };
  });
}

function covr(repository, branch) {
  const cwd = checkout(repository, branch);
  const code = 'cat(sprintf("%.2f", covr::percent_coverage(covr::package_coverage())))';
  return timed(() => ({
    percent: spawnSync('Rscript', ['-e', code], { cwd, env, encoding: 'utf8' }).stdout,
  }));
}

/** The count that each framework prints, and ours of the same thing: checks, results, or files. */
function counts(log, { head }) {
  const tests = head.tests.filter(({ group }) => group !== 'scripts');
  const testthat = [...log.matchAll(/\[ FAIL (\d+) .* PASS (\d+) \]/g)].at(-1);
  const tinytest = /All ok, (\d+) results|out of (\d+) tests failed/.exec(log);
  if (testthat)
    return [
      Number(testthat[1]) + Number(testthat[2]),
      tests.reduce((total, { checks }) => total + checks, 0),
    ];
  if (tinytest)
    return [
      Number(tinytest[1] ?? tinytest[2]),
      tests.filter(({ status }) => status !== 'skipped').length,
    ];
  return [log.match(/^Testing .*\.\.\. /gm)?.length, new Set(tests.map(({ file }) => file)).size];
}

function disagreements(plain, head, base, { status, run }) {
  const [theirs, ours] = counts(plain.log, run);
  const differs = (what, expected, actual) =>
    expected === actual ? [] : [`${what} ${actual}, not ${expected}`];
  const measured = run.head.coverage !== undefined && head.percent !== '';
  return [
    ...differs('passed:', plain.passed, status === 0),
    ...differs('count', theirs, ours),
    ...(measured
      ? [
          ...differs('coverage', head.percent, run.outputs.coverage),
          ...differs('base', base.percent, run.outputs['base-coverage']),
        ]
      : []),
  ];
}

const spread = (numbers) =>
  `${median(numbers).toFixed(2)} (${Math.min(...numbers).toFixed(2)}–${Math.max(...numbers).toFixed(2)})`;
const CASES = ['Nothing cached', '`parallel`', 'Cached, `parallel`'];
const medians = [];

printHead(
  'Package',
  'Baseline',
  ...CASES,
  'Plain run',
  '`coverage: false`',
  'Node',
  'Coverage',
  'Agrees',
);
for (const name of options.packages) {
  const repository = cranPackage(name);
  const rounds = Array.from({ length: options.runs }, () => {
    const [plain, head, base] = [
      plainRun(repository, name),
      covr(repository, 'change'),
      covr(repository, 'main'),
    ];
    const cached = { base: 'main', parallel: 'true', 'cache-dir': newDirectory() };
    // The first run with the cache finds it empty, and fills it for the second.
    const steps = [{ base: 'main' }, cached, cached, { coverage: 'false' }].map((inputs) =>
      action(repository, inputs),
    );
    return {
      plain,
      steps,
      percent: head.percent,
      baseline: plain.seconds + head.seconds + base.seconds,
      wrong: steps.flatMap((step) => disagreements(plain, head, base, step)),
    };
  });
  const speedUps = CASES.map((_, index) =>
    rounds.map(({ baseline, steps }) => baseline / steps[index].seconds),
  );
  const overhead = rounds.map(({ plain, steps }) => steps[3].seconds / plain.seconds);
  const wrong = [...new Set(rounds.flatMap((round) => round.wrong))];
  const seconds = (pick) => `${median(rounds.map(pick)).toFixed(1)} s`;
  const megabytes = Math.max(...rounds.flatMap(({ steps }) => steps.map((step) => step.megabytes)));
  const version = /^Version: *(\S+)/m.exec(
    readFileSync(join(repository, 'DESCRIPTION'), 'utf8'),
  )[1];
  medians.push([...speedUps, overhead].map(median));
  printRow(
    `${name} ${version}`,
    seconds((round) => round.baseline),
    ...speedUps.map(spread),
    seconds((round) => round.plain.seconds),
    spread(overhead),
    `${megabytes.toFixed(0)} MB`,
    rounds[0].percent || 'covr gives none',
    wrong.join('; ') || 'yes',
  );
  if (wrong.length > 0) process.exitCode = 1;
}
const overall = medians[0].map(
  (_, index) => `**${median(medians.map((row) => row[index])).toFixed(2)}**`,
);
printRow('**Median**', '', ...overall.slice(0, 3), '', overall[3], '', '', '');
