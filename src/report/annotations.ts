// One annotation for each place, most useful first.
import { groupsOf, keyOf, type NonEmpty, unique } from '../collections.js';
import type { Level, Place, Problem } from '../model.js';
import type { LineRange } from '../parity/line-ranges.js';
import type { Parity } from '../parity/parity.js';
import { listOf, oneLine, plural, shorten } from '../text/words.js';
import { byUsefulness, headPlacer, placeText, repositoryPlacer } from './places.js';
import type { Report } from './report.js';

const SHOWN_REPEATS = 5;
const LONGEST_TITLE = 250;

function repeatKey({ level, file, line, title, message }: Problem): string {
  return line === undefined ? keyOf(level, file, title, message) : keyOf(level, file, line);
}

function asOneProblem(repeats: NonEmpty<Problem>): Problem {
  const [first] = repeats;
  const otherTitles = unique(repeats.map(({ title }) => title)).length - 1;
  const textOf = ({ title, message }: Problem): string =>
    otherTitles > 0 ? `${title}: ${message}` : message;
  const texts = unique(repeats.map(textOf));

  const paragraphs = texts.slice(0, SHOWN_REPEATS);
  const hidden = texts.length - paragraphs.length;
  if (hidden > 0) paragraphs.push(`… and ${plural(hidden, 'other')} on this line.`);

  const andOthers = otherTitles > 0 ? ` (and ${plural(otherTitles, 'other')})` : '';
  return { ...first, title: first.title + andOthers, message: paragraphs.join('\n\n') };
}

/** Repeats on one line become one problem. */
export const mergeRepeats = (problems: Problem[]): Problem[] =>
  groupsOf(problems, repeatKey).map(asOneProblem);

function theseLines({ count, function: name }: LineRange, noun: string): string {
  const lines = count === 1 ? `This ${noun}` : `These ${count} ${noun}s`;
  return name === '' ? lines : `${lines} of ${name}()`;
}

function lostLinesProblem(range: LineRange): Problem {
  const { file, line, endLine, ranBy } = range;
  const where = ranBy.length > 0 ? `, in ${listOf(ranBy)}` : '';
  return {
    level: 'warning',
    file,
    line,
    endLine,
    title: 'No longer run by any test',
    message: `${theseLines(range, 'line')} ran before this change${where}. Now no test gets here.`,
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
    text += `\nAt ${placeText(tested)} of the merge commit; that comes from the base branch.`;
  }
  return {
    level,
    ...inHead,
    title: shorten(oneLine(title), LONGEST_TITLE),
    message: text.trim() || title || level,
  };
}

function withoutPlace({ level, title, message, ...place }: Problem): Problem {
  const where = `At ${placeText(place)}, which is not in the repository.`;
  return { level, title, message: `${message}\n${where}` };
}

export function annotationsOf({ run, errors, alerts, problems, parity }: Report): Problem[] {
  const ofRun = errors.map((message) => runProblem('error', message));
  ofRun.push(...alerts.map((message) => runProblem('warning', message)));
  const inRepository = repositoryPlacer(run.unshown);
  const ofTests = problems.map((problem) => inRepository(problem) ?? withoutPlace(problem));
  const ofCoverage = coverageProblems(parity).flatMap((problem) => inRepository(problem) ?? []);
  const ofCode = [...ofTests, ...ofCoverage].sort(byUsefulness(run.changes));

  const placeInHead = headPlacer(run.toHead);
  const merged = mergeRepeats([...ofRun, ...ofCode]);
  return merged.map((problem) => toAnnotation(problem, placeInHead(problem)));
}
