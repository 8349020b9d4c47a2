// Says why nothing ran, in the whole run or in one group.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { unreachedNotes, whyNothingRan } from '../../input/plan/nothing-ran.js';
import type { Choice } from '../../input/plan/plan.js';
import type { Group, Run } from '../../shared/model.js';
import { isDirectory } from '../../shared/system/directories.js';
import { quote, someOf } from '../../shared/text/words.js';
import type { Version } from '../sides/version.js';

const R_FILE = /\.[rR]$/;
const SUPPORT_FILE = /^(helper|setup|teardown)/;

function misnamedFiles({ dir, framework = '' }: Group, version: Version): string | undefined {
  const { root, prefix } = version.suite.source;
  const pattern = version.inspection.filePatterns[framework];
  if (dir === undefined || pattern === undefined) return undefined;
  const path = join(root, dir.slice(prefix.length));
  const names = isDirectory(path) ? readdirSync(path).sort() : [];
  const runs = new RegExp(pattern);
  const others = names.filter((name) => R_FILE.test(name) && !SUPPORT_FILE.test(name));
  if (others.length === 0 || names.some((name) => runs.test(name))) return undefined;
  return (
    `No test ran in ${quote(dir)}: it has ${someOf(others.map(quote))}, but this version of ` +
    `${framework} looks for names that match ${quote(pattern)}. Rename the files.`
  );
}

export function checkThatTestsRan(run: Run, version: Version, choice: Choice): void {
  const { inspection, suite } = version;
  const { tests, groups, cutShort } = run.head;
  const realTests = tests.filter(({ kind }) => kind !== 'outside');
  const withTests = new Set(realTests.map(({ group }) => group));
  const expected = suite.plan.groups.filter(({ skipped, live = true }) => !skipped && live);
  const wasDue = ({ name, skipped }: Group): boolean =>
    !skipped || (cutShort.length > 0 && expected.some((group) => group.name === name));
  const idle = groups.filter((group) => wasDue(group) && !withTests.has(group.name));
  const misnamed = idle.flatMap((group) => misnamedFiles(group, version) ?? []);
  const hasFailures = tests.some(({ status }) => status === 'failed');
  const nothingRan = hasFailures
    ? undefined
    : whyNothingRan(suite.plan, inspection, choice, groups);
  const ranWhole = cutShort.length === 0 && !choice.filter && !choice.shard;
  // A framework that objects to finding no file has failed the run already.
  (hasFailures ? run.notes : run.errors).push(...misnamed);
  if (nothingRan !== undefined) {
    run.errors.push(nothingRan);
  } else if (ranWhole && !suite.plan.declared) {
    run.notes.push(...unreachedNotes(inspection, suite.source.prefix, groups));
  }
}
