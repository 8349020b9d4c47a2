// What a crossed test's failure is about, and how it is worded.
import { partsOf } from '../../compare/tests/call-text.js';
import { callsOf } from '../../compare/tests/subjects.js';
import { placeKey } from '../../compare/tests/written-tests.js';
import { unique } from '../../shared/collections.js';
import type { CrossedTest, Problem, Side, Test } from '../../shared/model.js';
import { textIn } from '../../shared/system/directories.js';
import { shorten } from '../../shared/text/words.js';
import { codeAt } from '../suite/failure-keys.js';
import type { Edits } from './edits.js';
import { failureKindOf } from './failure-kinds.js';
import type { Tested } from './trial.js';

const LONGEST_MESSAGE = 4000;

/** The last assignment before `line` to each variable that `code` uses. */
function assignmentsFor(code: string, lines: string[], line: number): string[] {
  const assigned = lines.slice(0, line - 1).map((text) => /^\s*([\w.]+)\s*<-/.exec(text)?.[1]);
  const indexes = unique(code.match(/[\w.]+/g) ?? []).map((name) => assigned.lastIndexOf(name));
  return indexes.filter((index) => index >= 0).map((index) => codeAt(lines, index + 1));
}

/**
 * The outermost function of the package that a check calls. Failing that, those that made the
 * check's variables, or else each that its test calls.
 */
function subjectsOf(code: string, assignments: string[], test: Test, side: Side): string[] {
  const { packageNames = [], definitions } = side;
  const names = new Set(
    packageNames.filter(([, , facts]) => facts?.arguments).map(([name]) => name),
  );
  const outermostIn = (text: string): string[] => {
    const called = text.match(/\$?[\w.]+(?=\()/g) ?? [];
    return called.filter((name) => names.has(name)).slice(0, 1);
  };
  const own = outermostIn(code);
  if (own.length > 0) return own;
  const makers = assignments.flatMap(outermostIn);
  if (makers.length > 0) return makers;
  const definition = definitions.find((other) => placeKey(other) === placeKey(test));
  return callsOf(definition).flatMap(([call]) => outermostIn(`${partsOf(call).callee}( ${call}`));
}

export function failureOf(
  error: Problem,
  test: Test,
  { tests, edits }: { tests: Tested; edits: Edits },
): NonNullable<CrossedTest['failure']> {
  const { root, prefix } = tests.version.source;
  const { file = '', line, message } = error;
  const lines = textIn(root, file.slice(prefix.length)).split(/\r?\n/);
  const code = line === undefined ? '' : codeAt(lines, line);
  const functions = subjectsOf(code, assignmentsFor(code, lines, line ?? 1), test, tests.side);

  const isInSnapshotFile = file.endsWith('.md');
  const kind = failureKindOf({ message, code, functions, isInSnapshotFile }, edits.exported);
  // Only the start of a message on a hang or a crash holds here. The rest is advice on `timeout`.
  const text =
    kind === 'no-end'
      ? message.replace(/^The group ran out of time[^]*/, 'The test did not end in time.')
      : message;
  return {
    kind,
    message: shorten(text, LONGEST_MESSAGE),
    line: file === test.file ? line : undefined,
  };
}
