// How many planted faults are tried for a CPU second, beside CRAN's mutator. It needs Linux.
// Usage: node bench/mutation.mjs [package...]
import { execFileSync } from 'node:child_process';
import { appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { globSync } from 'tinyglobby';
import { ROOT } from '../scripts/r-library.mjs';
import { action } from './action.mjs';
import { options } from './options.mjs';
import { asPullRequest, download, git, versionOf } from './packages.mjs';
import { printHead, printRow } from './table.mjs';
import { env } from './workspace.mjs';

const PACKAGES = options.named.length > 0 ? options.named : ['zeallot', 'prettyunits', 'Metrics'];
const TICKS_IN_A_SECOND = 100;
const FEW = 2;
const MANY = 22;

/** Node does not say what its ended children have used. */
function secondsOfChildren() {
  const fields = readFileSync('/proc/self/stat', 'utf8').split(') ').at(-1)?.split(' ') ?? [];
  return (Number(fields[13]) + Number(fields[14])) / TICKS_IN_A_SECOND;
}

/** @param {() => number} work It returns the number of faults that it tried. */
function measure(work) {
  const before = secondsOfChildren();
  const faults = work();
  return { faults, seconds: secondsOfChildren() - before };
}

/**
 * The change drops a statement from every test file, so it bears on all that the tests run.
 * @param {string} dir
 */
function ours(dir) {
  asPullRequest(dir);
  for (const file of globSync('{tests/*,inst/tinytest}/test*.[rR]', { cwd: dir })) {
    appendFileSync(join(dir, file), '\ninvisible()\n');
  }
  git(dir, 'commit', '--all', '--message', 'Add');
  git(dir, 'revert', '--no-edit', 'HEAD');
  const inputs = { base: 'HEAD~1', coverage: 'false', 'fail-on': 'lost-tests' };
  /** @param {string} mutation */
  const tried = (mutation) =>
    action(dir, { ...inputs, mutation }).run.mutation?.mutants.length ?? 0;
  const without = measure(() => tried('false'));
  const { faults, seconds } = measure(() => tried('10'));
  return { faults, each: (seconds - without.seconds) / faults };
}

/**
 * Two runs are compared, so that mutator's set-up is not counted. Ours is.
 * @param {string} dir
 */
function mutator(dir) {
  /** @param {number} count */
  function tried(count) {
    const args = [join(ROOT, 'bench', 'mutator.R'), dir, String(count), String(options.seed)];
    const output = execFileSync('Rscript', args, { env, encoding: 'utf8', stdio: 'pipe' });
    return Number(output.trim().split('\n').at(-1));
  }
  const few = measure(() => tried(FEW));
  const many = measure(() => tried(MANY));
  return (many.seconds - few.seconds) / (many.faults - few.faults);
}

const sources = download(PACKAGES, ['mutator']);
printHead('Package', 'Faults tried', 'CPU seconds for each', "mutator's", 'Times as many');
for (const name of PACKAGES) {
  const dir = join(sources, name);
  const { faults, each } = ours(dir);
  const theirs = mutator(dir);
  const figures = [each.toFixed(3), theirs.toFixed(2), (theirs / each).toFixed(1)];
  printRow(`${name} ${versionOf(dir)}`, faults, ...figures);
}
