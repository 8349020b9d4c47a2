// What the user is told about files that the checkout has, and that R's build or layout has not.
import { posix } from 'node:path';
import { groupsOf, unique, uniqueBy } from '../../shared/collections.js';
import type { Side, Test } from '../../shared/model.js';
import { entryFile, isWithin } from '../../shared/repository-paths.js';
import { quote, someOf } from '../../shared/text/words.js';
import type { LeftOut } from '../build/sources.js';
import type { Version } from '../sides/version.js';
import { getsWholePackage } from '../suite/test-copy.js';
import { type Code, namesFile, reachedByGoingUp, readCode, textOf } from './named-files.js';

const CODE = /^(R\/[^.].*\.[RrSsq]|src\/[^.].*\.(c|cc|cpp|h|hpp|f|f90|f95))$/;
const REACHES_TESTS = /^(inst|data|exec|demo|tests)\//;
const SUPPORT_FILE = /\/(helper|setup)[^/]*$/;
const TEST_FILE = /\/(test|runit)[^/]*\.([rR]|md)$/;
const MOST_NOTES = 5;
const USE_INSTALLED =
  'Find a file of `inst/` with `system.file()`, or keep it among the tests and use `test_path()`.';

function reasonFor({ rule }: LeftOut): string {
  if (!rule) return 'R CMD build, by a rule of its own,';
  return `line ${rule.line} of \`.Rbuildignore\`, ${quote(rule.pattern)},`;
}

function remedyFor({ rule, isDirectory }: LeftOut): string {
  if (rule) return 'Narrow that line if the package needs it.';
  if (!isDirectory) return 'Rename it, or the directory that holds it.';
  return 'R drops some names, and directories with only hidden files. Rename it, or add a file.';
}

/** Code that is missing changes the figures, so it is named even if every test passes. */
function codeNotes({ suite: { source, sources } }: Version): string[] {
  const code = sources.leftOut.filter(({ path }) => CODE.test(path));
  return groupsOf(code, ({ rule }) => rule?.line).map((same) => {
    const files = someOf(same.map(({ path }) => quote(source.prefix + path)));
    return `The package was installed without ${files}, which ${reasonFor(same[0])} leaves out.`;
  });
}

/** A test that R CMD check runs may pass here only thanks to a fixture that we have put back. */
function restoredFixtureNotes({ suite: { source, sources }, hints }: Version): string[] {
  const restored = sources.leftOut.filter((own) => own.isRestored && !own.isDirectory);
  const fixtures = restored.filter(({ path }) => !TEST_FILE.test(path));
  if (fixtures.length === 0) return [];
  const absent = new Set(restored.map(({ path }) => path));
  const kept = hints.files.filter((file) => !file.startsWith('R/') && !absent.has(file));
  return kept.flatMap((file) => {
    const code = readCode(file, textOf(source.root, file));
    const named = fixtures.find(({ path }) => namesFile(code, path));
    if (!named) return [];
    return (
      `${quote(source.prefix + file)} names ${quote(source.prefix + named.path)}, which ` +
      `${reasonFor(named)} leaves out. The tests had it here, but R CMD check will not have it.`
    );
  });
}

/** Or thanks to the whole package, which its group gets for the sake of an ignored test file. */
function wholePackageNotes({ suite, hints }: Version): string[] {
  const { source, sources, plan } = suite;
  if (plan.declared || sources.project) return [];
  const absent = new Set(sources.leftOut.map(({ path }) => path));
  const groups = plan.groups.filter(({ name }) => getsWholePackage([name], suite));
  const kept = hints.files.filter((file) => {
    return !absent.has(file) && groups.some(({ dir }) => isWithin(file, dir));
  });
  return kept.flatMap((file) => {
    const code = readCode(file, textOf(source.root, file));
    const reached = reachedByGoingUp(code, posix.dirname(file), source.root);
    const outside = reached.find((path) => !isWithin(path, file.split('/')[0]));
    if (outside === undefined) return [];
    return (
      `${quote(source.prefix + file)} names ${quote(source.prefix + outside)}. The tests had it ` +
      `here, but R CMD check runs \`tests/\` alone. ${USE_INSTALLED}`
    );
  });
}

export const leftOutNotes = (head: Version): string[] => [
  ...codeNotes(head),
  ...wholePackageNotes(head).slice(0, MOST_NOTES),
  ...restoredFixtureNotes(head).slice(0, MOST_NOTES),
];

/** The test's own lines, and those of its file before the first test. */
function codeOfTest(test: Test, all: Test[], { root, prefix }: Version['suite']['source']): Code {
  const file = test.file?.slice(prefix.length) ?? '';
  const lines = file === '' ? [] : textOf(root, file).split('\n');
  const named = all.filter((other) => other.file === test.file && other.kind === 'named');
  const starts = named.map(({ line = 1 }) => line).sort((a, b) => a - b);
  const { line } = test;
  if (test.kind !== 'named' || line === undefined) return readCode(file, lines.join('\n'));
  const end = starts.find((start) => start > line) ?? Infinity;
  const own = [...lines.slice(0, (starts[0] ?? 1) - 1), ...lines.slice(line - 1, end - 1)];
  return readCode(file, own.join('\n'));
}

/** By each code that a failed or skipped test may have run, the groups that it ran in. */
function suspects(head: Version, { tests }: Side): { code: Code; group: string }[] {
  const { source, plan } = head.suite;
  const troubled = tests.filter(({ status }) => status !== 'passed').slice(0, 200);
  const own = troubled.map((test) => ({ code: codeOfTest(test, tests, source), ...test }));
  const failing = unique(
    troubled.filter((test) => test.status === 'failed').map(({ group }) => group),
  );
  const shared = failing.flatMap((group) => {
    const dir = plan.groups.find(({ name }) => name === group)?.dir;
    const files = head.hints.files.filter((file) => {
      return file.startsWith('R/') || (isWithin(file, dir) && SUPPORT_FILE.test(file));
    });
    return files.map((file) => ({ code: readCode(file, textOf(source.root, file)), group }));
  });
  return [...own, ...shared];
}

interface Hint {
  path: string;
  text: string;
}

function unbuiltHints(code: Code, { sources }: Version['suite']): Hint[] {
  const missing = sources.leftOut.filter((own) => !own.isRestored && REACHES_TESTS.test(own.path));
  const named = missing.filter(({ path }) => namesFile(code, path));
  const innermost = named.filter(({ path }) => {
    return !named.some((other) => other.path !== path && isWithin(other.path, path));
  });
  return innermost.map((own) => {
    return { path: own.path, text: `${reasonFor(own)} leaves out. ${remedyFor(own)}` };
  });
}

function layoutHints(code: Code, group: string, suite: Version['suite']): Hint[] {
  const [top] = code.file.split('/');
  const hasPackage = top === 'tests' && getsWholePackage([group], suite);
  if (top === 'R' || suite.plan.declared || hasPackage) return [];
  const reached = reachedByGoingUp(code, posix.dirname(code.file), suite.source.root);
  const text = `is not there, because R CMD check runs \`tests/\` alone. ${USE_INSTALLED}`;
  return reached.filter((path) => !isWithin(path, top)).map((path) => ({ path, text }));
}

/** Why tests that pass in the checkout may fail or skip here. */
function missingFileNotes(head: Version, side: Side): string[] {
  const { suite } = head;
  const { prefix } = suite.source;
  const hints = suspects(head, side).flatMap(({ code, group }) => {
    const own = [...layoutHints(code, group, suite), ...unbuiltHints(code, suite)];
    return own.map((hint) => ({ ...hint, file: code.file }));
  });
  return uniqueBy(hints, ({ path }) => path)
    .slice(0, MOST_NOTES)
    .map(({ file, path, text }) => {
      return `${quote(prefix + file)} names ${quote(prefix + path)}, which ${text}`;
    });
}

function restoredFailureNotes({ suite: { source, sources } }: Version, failed: Test[]): string[] {
  const restored = new Set(sources.leftOut.map(({ path }) => source.prefix + path));
  const files = unique(failed.flatMap((test) => entryFile(test) ?? []));
  const unbuilt = files.filter((file) => restored.has(file));
  if (unbuilt.length === 0) return [];
  return [
    `\`.Rbuildignore\` keeps ${someOf(unbuilt.map(quote))} from R CMD check, but not from ` +
      'this run. To leave a test out here too, have it skip itself.',
  ];
}

export function failureNotes(head: Version, side: Side): string[] {
  const failed = side.tests.filter(({ status }) => status === 'failed');
  const notes = [...missingFileNotes(head, side), ...restoredFailureNotes(head, failed)];
  return failed.some(entryFile) ? [...notes, ...head.recipe.reach.unserved] : notes;
}
