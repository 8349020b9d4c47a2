// Plants failures at seeded random checks of real packages, and counts those that land on their line.
// Usage: node bench/accuracy.mjs [--seed 1] [package...]
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../scripts/r-library.mjs';
import {
  action,
  cranPackage,
  env,
  git,
  newDirectory,
  options,
  printHead,
  printRow,
} from './packages.mjs';

const PLANTS = 100;
const key = ({ file, line }) => `${file}:${line}`;

/** Every check of the package, in a seeded random order. */
function checksOf(dir) {
  const table = execFileSync('Rscript', [join(ROOT, 'bench', 'checks.R'), String(options.seed)], {
    cwd: dir,
    env,
    encoding: 'utf8',
  });
  return table
    .trim()
    .split('\n')
    .map((row) => {
      const [file, kind, ...numbers] = row.split('\t');
      const [line, column, endLine, endColumn] = numbers.map(Number);
      return { file, kind, line, column, endLine, endColumn };
    });
}

/** Replaces each check with one that fails, over the same lines. It first notes that it was reached. */
function plant(dir, checks) {
  for (const check of checks.toSorted((a, b) => b.line - a.line)) {
    const lines = readFileSync(join(dir, check.file), 'utf8').split('\n');
    const reached = `!is.null(cat("${key(check)}\\n", file = Sys.getenv("BENCH_REACHED"), append = TRUE))${'\n'.repeat(check.endLine - check.line)}`;
    const code = `${check.kind === 'testit' ? '' : 'expect_true'}(${reached})`;
    const edited =
      [...lines[check.line - 1]].slice(0, check.column - 1).join('') +
      code +
      [...lines[check.endLine - 1]].slice(check.endColumn).join('');
    lines.splice(check.line - 1, check.endLine - check.line + 1, edited);
    writeFileSync(join(dir, check.file), lines.join('\n'));
  }
}

const errorsOf = ({ run }) =>
  run.head.tests.flatMap(({ problems }) => problems).filter(({ level }) => level === 'error');
const total = { planted: 0, exact: 0, elsewhere: 0 };

printHead('Package', 'Planted', 'On the exact line', 'In another file', 'Missed');
options.packages.forEach((name, index) => {
  const dir = cranPackage(name);
  const checks = checksOf(dir);
  const wanted = Math.ceil((PLANTS - total.planted) / (options.packages.length - index));
  const found = { planted: 0, exact: 0, elsewhere: 0 };
  const missed = [];
  // A check that never runs, as in a skipped test, is no planted failure, so others are drawn until there are enough.
  while (found.planted < wanted && checks.length > 0) {
    const batch = checks.splice(0, wanted - found.planted);
    env.BENCH_REACHED = join(newDirectory(), 'reached');
    writeFileSync(env.BENCH_REACHED, '');
    plant(dir, batch);
    const errors = errorsOf(action(dir, { coverage: 'false' }));
    const reached = batch.filter((check) =>
      readFileSync(env.BENCH_REACHED, 'utf8').split('\n').includes(key(check)),
    );
    const misses = reached.filter((check) => !errors.some((error) => key(error) === key(check)));
    found.planted += reached.length;
    found.exact += reached.length - misses.length;
    found.elsewhere += errors.filter(
      ({ file, message }) =>
        message.includes('BENCH_REACHED') && !batch.some((check) => check.file === file),
    ).length;
    missed.push(...misses.map(key));
    git(dir, 'checkout', '--', '.');
  }
  for (const count of Object.keys(total)) total[count] += found[count];
  printRow(name, found.planted, found.exact, found.elsewhere, missed.join(', '));
});
printRow('**All**', total.planted, total.exact, total.elsewhere, '');
if (total.exact < 0.99 * total.planted || total.elsewhere > 0) process.exitCode = 1;
