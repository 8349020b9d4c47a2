// What the user is told about files that the checkout has, and that R's build or layout has not.
import { posix } from 'node:path';
import type { PackageSource } from '../../input/checkout/copy.js';
import { groupsOf, unique, uniqueBy } from '../../shared/collections.js';
import {
  isInstalledCode,
  isNamedAsTest,
  isTestSupport,
  isUnderR,
  mayBeReadByTests,
} from '../../shared/file-kinds.js';
import { hasFailed, type Side, type Test } from '../../shared/model.js';
import { entryFile, isWithin } from '../../shared/repository-paths.js';
import { textIn } from '../../shared/system/directories.js';
import { quote, someOf } from '../../shared/text/words.js';
import type { LeftOut } from '../build/sources.js';
import type { Version } from '../sides/version.js';
import { getsWholePackage } from '../suite/test-copy.js';
import { type Code, namesFile, reachedByGoingUp, readCode } from './named-files.js';

const MOST_NOTES = 5;
const ONLY_TESTS =
  'copies only `tests/`. Find a file of `inst/` with `system.file()`, or keep the file among ' +
  'the tests and use `test_path()`.';

/** Code that names a path, and the end of a sentence about that path. */
type Hint = [code: Code, path: string, text: string];

const worded = (hints: Hint[], prefix: string): string[] =>
  hints
    .slice(0, MOST_NOTES)
    .map(
      ([{ file }, path, text]) =>
        `${quote(prefix + file)} refers to ${quote(prefix + path)}${text}`,
    );

function outsideHints(code: Code, { source }: Version, text: string): Hint[] {
  const reached = reachedByGoingUp(code, posix.dirname(code.file), source.root);
  const [top] = code.file.split('/');
  return reached.filter((path) => !isWithin(path, top)).map((path) => [code, path, text]);
}

function reasonFor({ rule }: LeftOut): string {
  if (!rule) return 'R CMD build, by one of its own rules,';
  return `line ${rule.line} of \`.Rbuildignore\`, ${quote(rule.pattern)},`;
}

function remedyFor({ rule, isDirectory }: LeftOut): string {
  if (rule) return 'If the package needs the file, make that pattern narrower.';
  if (!isDirectory) return 'Rename the file, or the directory that holds it.';
  return (
    'R drops some names, and directories with only hidden files. Rename this directory, or ' +
    'add a file.'
  );
}

/** Code that is missing changes the figures, so it is named even if every test passes. */
export function leftOutCodeNotes({ source, sources }: Version): string[] {
  const holdsCode = (path: string): boolean => /^[ \t]*[^#\s]/m.test(textIn(source.root, path));
  const code = sources.leftOut.filter(
    ({ path }) => isInstalledCode(path) && (!isUnderR(path) || holdsCode(path)),
  );
  return groupsOf(code, ({ rule }) => rule?.line).map((same) => {
    const files = someOf(same.map(({ path }) => quote(source.prefix + path)));
    return `The package was installed without ${files}, which ${reasonFor(same[0])} leaves out.`;
  });
}

/** What `hintsOf` says of each file of the tests that R CMD check runs. */
function notesOnKeptFiles(head: Version, hintsOf: (code: Code) => Hint[]): string[] {
  const { source, sources, hints } = head;
  const absent = new Set(sources.leftOut.map(({ path }) => path));
  const kept = hints.files.filter((file) => !isUnderR(file) && !absent.has(file));
  const found = kept.flatMap((file) =>
    hintsOf(readCode(file, textIn(source.root, file))).slice(0, 1),
  );
  return worded(found, source.prefix);
}

/** A test that R CMD check runs may pass here only thanks to a fixture that we have put back. */
function restoredFixtureNotes(head: Version): string[] {
  const restored = head.sources.leftOut.filter((own) => own.isRestored && !own.isDirectory);
  const fixtures = restored.filter(({ path }) => !isNamedAsTest(path));
  if (fixtures.length === 0) return [];
  const consequence = 'We gave the tests that file, but under R CMD check they will not find it.';
  return notesOnKeptFiles(head, (code) =>
    fixtures
      .filter(({ path }) => namesFile(code, path))
      .map((own) => [code, own.path, `, which ${reasonFor(own)} leaves out. ${consequence}`]),
  );
}

/** Or thanks to the whole package, which its group gets for the sake of an ignored test file. */
function wholePackageNotes(head: Version): string[] {
  const groups = head.plan.groups.filter(({ name }) => getsWholePackage([name], head));
  if (head.plan.declared || head.sources.project || groups.length === 0) return [];
  const text = `. The tests found it here, but R CMD check ${ONLY_TESTS}`;
  return notesOnKeptFiles(head, (code) =>
    groups.some(({ dir }) => isWithin(code.file, dir)) ? outsideHints(code, head, text) : [],
  );
}

/** What the tests had here, and will lack under R CMD check. */
export const lentFileNotes = (head: Version): string[] => [
  ...wholePackageNotes(head),
  ...restoredFixtureNotes(head),
];

/** The test's own lines, and those of its file before the first test. */
function codeOfTest(test: Test, all: Test[], { root, prefix }: PackageSource): Code {
  const file = test.file?.slice(prefix.length) ?? '';
  const lines = file === '' ? [] : textIn(root, file).split('\n');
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
  const { source, plan } = head;
  const troubled = tests.filter(({ status }) => status !== 'passed').slice(0, 200);
  const own = troubled.map((test) => ({ code: codeOfTest(test, tests, source), ...test }));
  const failing = unique(
    troubled.filter((test) => test.status === 'failed').map(({ group }) => group),
  );
  const shared = failing.flatMap((group) => {
    const dir = plan.groups.find(({ name }) => name === group)?.dir;
    const files = head.hints.files.filter((file) => {
      return isUnderR(file) || (isWithin(file, dir) && isTestSupport(file));
    });
    return files.map((file) => ({ code: readCode(file, textIn(source.root, file)), group }));
  });
  return [...own, ...shared];
}

function unbuiltHints(code: Code, { sources }: Version): Hint[] {
  const missing = sources.leftOut.filter((own) => !own.isRestored && mayBeReadByTests(own.path));
  const named = missing.filter(({ path }) => namesFile(code, path));
  const innermost = named.filter(({ path }) => {
    return !named.some((other) => other.path !== path && isWithin(other.path, path));
  });
  return innermost.map((own) => [
    code,
    own.path,
    `, which ${reasonFor(own)} leaves out. ${remedyFor(own)}`,
  ]);
}

function layoutHints(code: Code, group: string, head: Version): Hint[] {
  const [top] = code.file.split('/');
  const hasPackage = top === 'tests' && getsWholePackage([group], head);
  if (top === 'R' || head.plan.declared || hasPackage) return [];
  const text = `, which the tests cannot reach, because R CMD check ${ONLY_TESTS}`;
  return outsideHints(code, head, text);
}

/** Why tests that pass in the checkout may fail or skip here. */
function missingFileNotes(head: Version, side: Side): string[] {
  const hints = suspects(head, side).flatMap(({ code, group }) => {
    return [...layoutHints(code, group, head), ...unbuiltHints(code, head)];
  });
  const ofEachPath = uniqueBy(hints, ([, path]) => path);
  return worded(ofEachPath, head.source.prefix);
}

function restoredFailureNotes({ source, sources }: Version, failed: Test[]): string[] {
  const restored = new Set(sources.leftOut.map(({ path }) => source.prefix + path));
  const files = unique(failed.flatMap((test) => entryFile(test) ?? []));
  const unbuilt = files.filter((file) => restored.has(file));
  if (unbuilt.length === 0) return [];
  return [
    `\`.Rbuildignore\` keeps ${someOf(unbuilt.map(quote))} from R CMD check, but not from ` +
      'this run. To leave a test out here too, call `skip()` in it.',
  ];
}

export function failureNotes(head: Version, side: Side): string[] {
  const failed = side.tests.filter(hasFailed);
  const notes = [...missingFileNotes(head, side), ...restoredFailureNotes(head, failed)];
  return failed.some(entryFile) ? [...notes, ...head.reach.unserved] : notes;
}
