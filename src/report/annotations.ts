// One annotation for each place, most useful first.
import { groupBy, keyOf, unique } from '../collections.js';
import type { Problem } from '../model.js';
import type { LineRange } from '../parity/lines.js';
import { listOf, oneLine, plural, shorten } from '../text/words.js';
import { byUsefulness, headPlacer, placeText } from './places.js';
import type { Report } from './report.js';

const SHOWN_REPEATS = 5;

/** Repeats on one line become one problem. */
export function mergeRepeats(problems: Problem[]): Problem[] {
  const key = ({ level, file, line, title, message }: Problem): string =>
    keyOf(level, file, line, ...(line === undefined ? [title, message] : []));
  return [...groupBy(problems, key).values()].map((same) => {
    const titles = unique(same.map(({ title }) => title));
    const texts = unique(
      same.map(({ title, message }) => (titles.length > 1 ? `${title}: ${message}` : message)),
    );
    const rest =
      texts.length > SHOWN_REPEATS
        ? [`… and ${plural(texts.length - SHOWN_REPEATS, 'other')} on this line.`]
        : [];
    const title =
      titles.length > 1
        ? `${same[0].title} (and ${plural(titles.length - 1, 'other')})`
        : same[0].title;
    return { ...same[0], title, message: [...texts.slice(0, SHOWN_REPEATS), ...rest].join('\n\n') };
  });
}

function coverageProblems({ parity }: Report): Problem[] {
  const subject = ({ count, function: name }: LineRange, kind: string): string =>
    `${count === 1 ? `This ${kind}line` : `These ${count} ${kind}lines`}${name && ` of ${name}()`}`;
  const place = ({
    file,
    line,
    endLine,
  }: LineRange): Pick<Problem, 'file' | 'line' | 'endLine'> => ({ file, line, endLine });
  return [
    ...(parity.lines?.lost ?? []).map((range): Problem => ({
      level: 'warning',
      ...place(range),
      title: 'No longer run by any test',
      message: `${subject(range, '')} ran before this change${range.ranBy.length > 0 ? `, in ${listOf(range.ranBy)}` : ''}. Now no test gets here.`,
    })),
    ...(parity.patch?.idle ?? []).map((range): Problem => ({
      level: 'notice',
      ...place(range),
      title: 'New code that no test runs',
      message: `${subject(range, 'new ')} never ran.`,
    })),
  ];
}

export function annotationsOf(report: Report): Problem[] {
  const inHead = headPlacer(report.run);
  const general = (level: Problem['level'], message: string): Problem => ({
    level,
    title: 'R tests',
    message,
  });
  const problems = [
    ...report.errors.map((message) => general('error', message)),
    ...(report.nothingRan === undefined ? [] : [general('warning', report.nothingRan)]),
    ...[...report.problems, ...coverageProblems(report)].sort(byUsefulness(report.run)),
  ];
  return mergeRepeats(problems).map(({ level, title, message, ...tested }) => {
    const place = inHead(tested);
    const lostPlace =
      tested.file !== undefined &&
      (place.file === undefined || (tested.line !== undefined && place.line === undefined));
    const text = lostPlace
      ? `${message}\nAt ${placeText(tested)} of the merge commit; that comes from the base branch.`
      : message;
    return {
      level,
      ...place,
      title: shorten(oneLine(title), 250),
      message: text.trim() || title || level,
    };
  });
}
