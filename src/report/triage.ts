// What is said with each problem about whose it is.
import {
  type CodeLine,
  hasFailed,
  latestPaths,
  type Place,
  type Problem,
  type Run,
  type Test,
} from '../shared/model.js';
import { entryFile, isOfGroup } from '../shared/repository-paths.js';
import { listOf } from '../shared/text/words.js';
import { type Inline, prose } from './document.js';

/** A problem of the head, with what its test adds. */
export interface ShownProblem extends Problem {
  /** Sentences to follow its message. */
  remark?: Inline[];
  isNew?: boolean;
  /** The base could not show whether it has this failure too. */
  isUnjudged?: boolean;
}

const PASSED_AGAIN =
  'The test passed when it ran again, so it may be flaky. With `retries: 1` it would not fail ' +
  'the run.';

function linesText(lines: CodeLine[]): Inline[] {
  return lines.flatMap(({ function: name, ...place }, index): Inline[] => [
    ...(index > 0 ? ['; '] : []),
    { place, show: 'path' },
    ...(name === undefined ? [] : [', in ', { code: `${name}()` }]),
  ]);
}

function whatRan({ ranChanged, mayHaveRun }: Test, isTestChanged: boolean): Inline[] | undefined {
  if (ranChanged?.length) return ['The test ran changed code: ', ...linesText(ranChanged), '.'];
  if (mayHaveRun) {
    const lead = 'The test may have run changed code that covr cannot measure: ';
    return [lead, ...linesText(mayHaveRun), '.'];
  }
  if (!ranChanged) return undefined;
  if (isTestChanged) return ["The test ran none of the package's changed code."];
  return ['The test ran no changed code, so the cause may be the machine, a dependency or chance.'];
}

function remarkOn(test: Test, isTestChanged: boolean): Inline[] | undefined {
  if (test.passedAgain) return prose(PASSED_AGAIN);
  return test.origin === 'new' ? whatRan(test, isTestChanged) : undefined;
}

/** The base's message is shown right after it. */
const withDifference = (remark: Inline[] = []): Inline[] => [
  ...remark,
  `${remark.length > 0 ? ' ' : ''}The same check failed differently at the base:`,
];

export function unfaithfulNotes({ baseUnfaithful }: Run): string[] {
  if (!baseUnfaithful) return [];
  return [
    `This change ${listOf(baseUnfaithful)}. The base was tested with the packages and files that ` +
      'were set up for this change, and not with its own. So we cannot tell which failures the ' +
      'base already had, and we may miss a lost test or line.',
  ];
}

/** Otherwise nothing that is shown rests on trusting the base, and the note is folded away. */
export function isTrustAtStake({ head, gates }: Run): boolean {
  return head.tests.some(hasFailed) || gates.failOn.some((gate) => gate.startsWith('lost-'));
}

export function shownProblemsOf({ head, changes = [] }: Run): ShownProblem[] {
  const changed = latestPaths(changes);
  const testFiles = new Set(head.tests.map(entryFile));
  const isOfSuite = (path: string): boolean => head.groups.some((group) => isOfGroup(path, group));
  // A helper, a fixture or a runner script may be any test's.
  const isSupportChanged = changed.some((path) => isOfSuite(path) && !testFiles.has(path));

  const ofTests = head.tests.flatMap((test) => {
    if (test.status !== 'failed') return test.problems;
    const remark = remarkOn(test, isSupportChanged || changed.includes(entryFile(test) ?? ''));
    return test.problems.map((problem): ShownProblem => {
      if (problem.level !== 'error') return problem;
      const sentences = problem.baseMessage === undefined ? remark : withDifference(remark);
      const { origin, isUnjudged } = test;
      return { ...problem, remark: sentences, isNew: origin === 'new' && !isUnjudged, isUnjudged };
    });
  });
  return [...ofTests, ...head.problems];
}

/** For where there are no links. */
export function remarkText(remark: Inline[], textOf: (place: Place) => string): string {
  const parts = remark.map((part) => {
    if (typeof part === 'string') return part;
    if ('place' in part) return textOf(part.place);
    return 'code' in part ? part.code : part.strong;
  });
  return parts.join('');
}

/** A word for it, unless it is a failure of which no more is known. */
export function kindOf({ level, isFlaky, isNew, isOld }: ShownProblem): string | undefined {
  if (isFlaky) return 'flaky';
  if (level !== 'error') return level;
  if (isOld) return 'old';
  return isNew ? 'new' : undefined;
}
