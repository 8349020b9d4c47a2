// How many mechanically weakened tests `mutation: true` finds, in its default time.
// Usage: node bench/weakened.mjs [--seed 1] [package...]
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { ROOT } from '../scripts/r-library.mjs';
import { action } from './action.mjs';
import { options } from './options.mjs';
import { cranPackage, versionOf } from './packages.mjs';
import { printHead, printRow } from './table.mjs';
import { env } from './workspace.mjs';

/** Each package has checks that its way applies to. */
const CHANGES = [
  { way: 'tolerance', name: 'Metrics', tests: 12 },
  { way: 'value', name: 'prettyunits', tests: 6 },
  { way: 'value', name: 'glue', tests: 5 },
  { way: 'message', name: 'memoise', tests: 4 },
  { way: 'message', name: 'zeallot', tests: 1 },
  { way: 'message', name: 'assertthat', tests: 1 },
  { way: 'message', name: 'extraoperators', tests: 1 },
];

printHead('Package', 'Weakened', 'Tests', 'Found', 'Faults tried');
for (const { way, name, tests } of CHANGES) {
  if (options.named.length > 0 && !options.named.includes(name)) continue;
  const cwd = cranPackage(name);
  const args = [join(ROOT, 'bench', 'weaken.R'), way, tests, options.seed].map(String);
  const weakened = execFileSync('Rscript', args, { cwd, env, encoding: 'utf8' }).trim().split('\n');

  const { run } = action(cwd, { base: 'HEAD', coverage: 'false', mutation: 'true' });
  const { mutants = [], total = 0 } = run.mutation ?? {};
  const lost = mutants.filter(({ outcome }) => outcome === 'lost');
  const named = new Set(lost.map(({ by }) => `${by?.file}:${by?.line}`));
  const found = weakened.filter((test) => named.has(test));
  const tried = `${mutants.length} of ${total}`;
  printRow(`${name} ${versionOf(cwd)}`, way, weakened.length, found.length, tried);
  if (found.length < weakened.length) {
    console.error(`Not found: ${weakened.filter((test) => !named.has(test)).join(', ')}`);
  }
}
