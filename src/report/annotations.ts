// One annotation for each place, most useful first.
import type { LineRange } from '../compare/lines/line-ranges.js';
import type { Parity } from '../compare/parity.js';
import { groupsOf, keyOf, type NonEmpty, unique } from '../shared/collections.js';
import {
  type Level,
  lostMutants,
  mutantsWith,
  type Place,
  type Problem,
  type Run,
} from '../shared/model.js';
import { withVisibleDirection } from '../shared/text/clean.js';
import { listOf, oneLine, placeText, plural, shorten } from '../shared/text/words.js';
import { behaviourChanges } from './blocks/crossing.js';
import { ignoredCheckProblems } from './blocks/ignored-checks.js';
import { byWeakenedTest, faultText, moreFaultsText } from './blocks/mutation.js';
import { quoted } from './blocks/test-changes.js';
import { isAcceptedNote } from './check-notes.js';
import { excerpt } from './document.js';
import { byUsefulness, headPlacer, repositoryPlacer } from './places.js';
import type { Report } from './report.js';
import { remarkText, type ShownProblem } from './triage.js';

const SHOWN_REPEATS = 5;
const MOST_MISSED_IN_A_FILE = 7;
// The runner cuts a message at 4,096 characters, and what we add must survive that.
const LONGEST_BASE_MESSAGE = 500;
const BEFORE_REMARK = { messageLines: Infinity, messageLength: 3000 };
const LONGEST_TITLE = 250;

function repeatKey({ level, file, line, title, message, isOld, finding }: Problem): string {
  const place = keyOf(level, file, line, isOld);
  // The items of one list in a NOTE are stored apart, so that each can be accepted by itself.
  return line === undefined ? keyOf(place, title, finding?.message ?? message) : place;
}

function asOneProblem(repeats: NonEmpty<ShownProblem>): ShownProblem {
  const [first] = repeats;
  const otherTitles = unique(repeats.map(({ title }) => title)).length - 1;
  const textOf = ({ title, message }: Problem): string =>
    otherTitles > 0 ? `${title}: ${message}` : message;
  const texts = unique(repeats.map(textOf));

  const paragraphs = texts.slice(0, SHOWN_REPEATS);
  const hidden = texts.length - paragraphs.length;
  const where = first.line === undefined ? '' : ' on this line';
  if (hidden > 0) paragraphs.push(`… and ${plural(hidden, 'other')}${where}.`);

  const andOthers = otherTitles > 0 ? ` (and ${plural(otherTitles, 'other')})` : '';
  return { ...first, title: first.title + andOthers, message: paragraphs.join('\n\n') };
}

/** Repeats on one line become one problem. */
export const mergeRepeats = (problems: ShownProblem[]): ShownProblem[] =>
  groupsOf(problems, repeatKey).map(asOneProblem);

function theseLines({ count, function: name }: LineRange, noun: string): string {
  const lines = count === 1 ? `This ${noun}` : `These ${count} ${noun}s`;
  return name === '' ? lines : `${lines} of ${name}()`;
}

function lostLinesProblem(range: LineRange): Problem {
  const { file, line, endLine, ranBy } = range;
  const them = range.count === 1 ? 'it' : 'them';
  const now = range.mayRunUnseen
    ? `Now covr sees no test reach ${them}, but covr cannot see every call of this function.`
    : `Now no test reaches ${them}.`;
  const where = ranBy.length > 0 ? `, in ${listOf(ranBy)}` : '';
  return {
    level: 'warning',
    file,
    line,
    endLine,
    title: 'No longer run by any test',
    message: `${theseLines(range, 'line')} ran before this change${where}. ${now}`,
  };
}

function idleLinesProblem(range: LineRange): Problem {
  const { file, line, endLine } = range;
  return {
    level: 'notice',
    file,
    line,
    endLine,
    title: 'New code that no test runs',
    message: `${theseLines(range, 'new line')} never ran.`,
  };
}

function coverageProblems({ lines, patch }: Parity): Problem[] {
  const lost = lines?.lost.map(lostLinesProblem) ?? [];
  const idle = patch?.idle.map(idleLinesProblem) ?? [];
  return [...lost, ...idle];
}

function behaviourProblems(run: Run): Problem[] {
  return behaviourChanges(run).flatMap(({ name, now, failure }): Problem[] => {
    const message = `The old version of this test fails on the new code:\n${failure?.message}`;
    return now ? [{ level: 'notice', ...now, title: `Behaviour changed: ${name}`, message }] : [];
  });
}

function mutationProblems({ mutation }: Run): Problem[] {
  const weakened = byWeakenedTest(lostMutants(mutation)).map((same): Problem => {
    const [first] = same;
    const { file, line } = first.weakened ?? first;
    const message =
      `At ${placeText(first)}, ${faultText(first)}, and no test would notice. ` +
      `At the base, ${quoted(first.by?.name ?? first.by?.file ?? '')} caught that fault.` +
      moreFaultsText(same);
    return { level: 'warning', file, line, title: 'A weakened test', message };
  });
  const byFile = groupsOf(mutantsWith('missed', mutation), ({ file }) => file);
  const missed = byFile
    .flatMap((own) => own.slice(0, MOST_MISSED_IN_A_FILE))
    .map((mutant): Problem => {
      const message = `${faultText(mutant)}, and no test would notice.`;
      return {
        level: 'notice',
        file: mutant.file,
        line: mutant.line,
        title: 'New code that no test checks',
        message,
      };
    });
  return [...weakened, ...missed];
}

const runProblem = (level: Level, message: string): Problem => ({
  level,
  title: 'R tests',
  message,
});

function toAnnotation({ level, title, message, ...tested }: Problem, inHead: Place): Problem {
  const lostFile = inHead.file === undefined;
  const lostLine = tested.line !== undefined && inHead.line === undefined;
  let text = message;
  if (tested.file !== undefined && (lostFile || lostLine)) {
    text += `\nAt ${placeText(tested)} of the merge commit. That code comes from the base branch.`;
  }
  return {
    level,
    ...inHead,
    title: shorten(withVisibleDirection(oneLine(title)), LONGEST_TITLE),
    message: withVisibleDirection(text.trim() || title || level),
  };
}

function withoutPlace({ file, line, ...problem }: ShownProblem): ShownProblem {
  const where = `At ${placeText({ file, line })}, which is not in the repository.`;
  return { ...problem, endLine: undefined, message: `${problem.message}\n${where}` };
}

/** The log shows only the message, so that says whose the problem is. */
function withOrigin(
  problem: ShownProblem,
  forgivesOld: boolean,
  textOf: (place: Place) => string,
): Problem {
  const { level, title, message, remark, isOld, isNew, isFlaky } = problem;
  const add = (sentence: string): string => `${excerpt(message, BEFORE_REMARK)}\n${sentence}`;
  if (isFlaky) {
    return {
      ...problem,
      title: `Flaky: ${title}`,
      message: add('The test passed when it was retried.'),
    };
  }
  if (isOld && level === 'error') {
    const text = add('The test fails at the base too.');
    return { ...problem, level: forgivesOld ? 'warning' : level, message: text };
  }
  if (isOld) return { ...problem, message: add('The base gives this warning too.') };
  const sentences = isNew ? ['This failure is new.'] : [];
  if (problem.isUnjudged) sentences.push('We cannot tell if the base has this failure too.');
  if (remark) sentences.push(remarkText(remark, textOf));
  if (sentences.length === 0) return problem;
  const lines = [sentences.join(' ')];
  if (problem.baseMessage) lines.push(shorten(problem.baseMessage, LONGEST_BASE_MESSAGE));
  return { ...problem, message: add(lines.join('\n')) };
}

/** R's WARNINGs keep their level, so a red step would otherwise show no error. */
function failingWarnings({ status, errors, problems }: Report): string[] {
  const hasError = errors.length > 0 || problems.some(({ level }) => level === 'error');
  const count = unique(problems.filter(({ fails }) => fails).map(({ title }) => title)).length;
  if (status !== 'failed' || hasError || count === 0) return [];
  return [`R CMD check gave ${plural(count, 'WARNING')}, and any WARNING fails the step.`];
}

export function annotationsOf(report: Report): Problem[] {
  const { run, errors, alerts, problems, parity, forgivesOld } = report;
  const ofRun = errors.map((message) => runProblem('error', message));
  ofRun.push(...failingWarnings(report).map((message) => runProblem('error', message)));
  ofRun.push(...alerts.map((message) => runProblem('warning', message)));
  const inRepository = repositoryPlacer(run.unshown);
  const open = problems.filter((problem) => !isAcceptedNote(problem));
  const ofTests = open.map((problem) => inRepository(problem) ?? withoutPlace(problem));
  const derived = [
    ...coverageProblems(parity),
    ...ignoredCheckProblems(parity),
    ...behaviourProblems(run),
    ...mutationProblems(run),
  ];
  const ofChange = derived.flatMap((problem) => inRepository(problem) ?? []);
  const ofCode = [...ofTests, ...ofChange].sort(byUsefulness(run.changes));
  // What the change caused gets the runner's ten first.
  ofCode.sort((a, b) => Number(a.isOld ?? false) - Number(b.isOld ?? false));

  const placeInHead = headPlacer(run.toHead);
  const textOf = (place: Place): string => {
    const shown = inRepository(place) ?? place;
    const moved = placeInHead(shown);
    return placeText(moved.line === undefined ? shown : moved);
  };
  return mergeRepeats([...ofRun, ...ofCode]).map((problem) => {
    return toAnnotation(withOrigin(problem, forgivesOld, textOf), placeInHead(problem));
  });
}
