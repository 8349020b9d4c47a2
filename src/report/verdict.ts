// The first words of the headline: whether the tests passed.
import { number, plural } from '../text/words.js';
import { isFailing, type Report } from './report.js';

function failureText(failed: number, newFailures: number | undefined): string {
  if (newFailures === undefined) return `${plural(failed, 'test')} failed`;
  if (newFailures === 0) return `${plural(failed, 'test')} failed, as at the base`;
  const old = failed - newFailures;
  const text = plural(newFailures, 'new failure');
  return old > 0 ? `${text}, and ${number(old)} as at the base` : text;
}

export function verdict({
  run,
  counts,
  errors,
  nothingRan,
  newFailures,
  forgivesOld,
}: Report): string {
  const isForgiven = forgivesOld && newFailures === 0;
  if (counts.failed > 0 && !isForgiven) return failureText(counts.failed, newFailures);
  if (run.errors.length > 0) {
    return counts.passed > 0 ? 'The run is incomplete' : 'No verdict on the tests';
  }
  const checkProblems = run.head.problems.filter(isFailing).length;
  if (checkProblems > 0) return `R CMD check found ${plural(checkProblems, 'problem')}`;
  if (nothingRan !== undefined) return 'No test ran';

  const hasTests = run.head.groups.length > 0;
  const passed = hasTests
    ? `${plural(counts.passed, 'test')} passed`
    : 'R CMD check passed, with no tests';
  if (errors.length > 0) return `${plural(errors.length, 'requirement')} not met · ${passed}`;
  return passed;
}
