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
import { entryFile, isWithin } from '../shared/repository-paths.js';
import { listOf } from '../shared/text/words.js';
import { type Inline, prose } from './document.js';

/** A problem of the head, with what its test adds. */
export interface ShownProblem extends Problem {
  /** Sentences to follow its message. */
  remark?: Inline[];
  isNew?: boolean;
}

const PASSED_AGAIN =
  'It passed when run again, without covr and with it. `retries` would let that pass.';

function lineText({ function: name, ...place }: CodeLine): Inline[] {
  const link: Inline = { place, show: 'path' };
  return name === undefined ? [link] : [link, ', in ', { code: `${name}()` }];
}

function whatRan(lines: CodeLine[], isTestChanged: boolean): Inline[] {
  if (lines.length > 0) {
    const named = lines.flatMap((line, index) => [...(index > 0 ? ['; '] : []), ...lineText(line)]);
    return ['It ran changed code: ', ...named, '.'];
  }
  if (isTestChanged) return ["It ran none of the package's changed code."];
  return ['It ran no changed code, which points to the environment or to chance.'];
}

function remarkOn(test: Test, isTestChanged: boolean): Inline[] | undefined {
  if (test.passedAgain) return prose(PASSED_AGAIN);
  if (test.origin === 'new' && test.ranChanged) return whatRan(test.ranChanged, isTestChanged);
  return undefined;
}

/** The base's message is shown right after it. */
const withDifference = (remark: Inline[] = []): Inline[] => [
  ...remark,
  `${remark.length > 0 ? ' ' : ''}It failed differently at the base:`,
];

export function unfaithfulNotes({ baseUnfaithful }: Run): string[] {
  if (!baseUnfaithful) return [];
  return [
    `This change ${listOf(baseUnfaithful)}. The base was tested in this same job, so the ` +
      'change may have affected the base too. No failure counts as old, and a loss may not show.',
  ];
}

/** Otherwise nothing that is shown rests on trusting the base, and the note is folded away. */
export function isTrustAtStake({ head, gates }: Run): boolean {
  return head.tests.some(hasFailed) || gates.failOn.some((gate) => gate.startsWith('lost-'));
}

export function shownProblemsOf({ head, changes = [] }: Run): ShownProblem[] {
  const changed = latestPaths(changes);
  const testFiles = new Set(head.tests.map(entryFile));
  const isOfSuite = (path: string): boolean =>
    head.groups.some(({ dir, scripts }) => isWithin(path, dir) || scripts.includes(path));
  // A helper, a fixture or a runner script may be any test's.
  const isSupportChanged = changed.some((path) => isOfSuite(path) && !testFiles.has(path));

  const ofTests = head.tests.flatMap((test) => {
    if (test.status !== 'failed') return test.problems;
    const remark = remarkOn(test, isSupportChanged || changed.includes(entryFile(test) ?? ''));
    return test.problems.map((problem): ShownProblem => {
      if (problem.level !== 'error') return problem;
      const sentences = problem.baseMessage === undefined ? remark : withDifference(remark);
      return { ...problem, remark: sentences, isNew: test.origin === 'new' };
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
