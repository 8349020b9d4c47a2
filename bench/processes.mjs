// Times suites of many R processes against one covr run, which instruments the package in each.
// Usage: node bench/processes.mjs [package...]
import { action } from './action.mjs';
import { covr } from './baseline.mjs';
import { options } from './options.mjs';
import { cranPackage, versionOf } from './packages.mjs';
import { printHead, printRow } from './table.mjs';
import { newDirectory } from './workspace.mjs';

// One has over a hundred scripts, and the other has testthat's workers.
const PACKAGES = ['survival', 'S7'];

/** @param {string} name */
function measure(name) {
  const repository = cranPackage(name);
  const withCache = { base: 'main', 'cache-dir': newDirectory() };
  // The first run with the cache finds it empty, and fills it for the second.
  const cold = action(repository, withCache);
  const cached = action(repository, withCache);
  const reference = covr(repository, 'change');

  const percent = cached.run.outputs.coverage;
  printRow(
    `${name} ${versionOf(repository)}`,
    `${reference.seconds.toFixed(0)} s`,
    `${cold.seconds.toFixed(0)} s`,
    `${cached.seconds.toFixed(0)} s`,
    (cached.seconds / reference.seconds).toFixed(2),
    `${Math.max(cold.megabytes, cached.megabytes).toFixed(0)} MB`,
    `${percent} / ${reference.percent}`,
  );
  if (percent !== reference.percent) process.exitCode = 1;
}

printHead(
  'Package',
  'One covr run',
  'Nothing cached',
  'Base cached',
  'Cached ÷ one covr run',
  'Node',
  'Coverage, ours / covr',
);
const names = options.named.length > 0 ? options.named : PACKAGES;
for (const name of names) measure(name);
