// The first words of the headline: whether the tests passed.
import { uniqueBy } from '../shared/collections.js';
import type { Problem } from '../shared/model.js';
import { listOf, number, plural } from '../shared/text/words.js';
import { isFailing, type Report } from './report.js';

/** Such as "1 example". A vignette may fail in two steps of a check, and counts once. */
function failedParts(failing: Problem[]): string[] {
  return ['example', 'vignette'].flatMap((part) => {
    const own = failing.filter(({ failedPart }) => failedPart === part);
    const count = uniqueBy(own, ({ file, message }) => file ?? message).length;
    return count > 0 ? [plural(count, part)] : [];
  });
}

function checkText(failing: Problem[], parts: string[]): string {
  if (parts.length === 0) return `R CMD check found ${plural(failing.length, 'problem')}`;
  const others = failing.filter(({ failedPart }) => failedPart === undefined).length;
  const text = `${listOf(parts)} failed`;
  return others > 0 ? `${text} · R CMD check found ${plural(others, 'other problem')}` : text;
}

function failureText(failed: number, newFailures: number | undefined, parts: string[]): string {
  if (newFailures === undefined) return `${listOf([plural(failed, 'test'), ...parts])} failed`;
  const ofTests = comparedText(failed, newFailures);
  return parts.length > 0 ? `${ofTests} · ${listOf(parts)} failed` : ofTests;
}

function comparedText(failed: number, newFailures: number): string {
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
  const failing = run.head.problems.filter(isFailing);
  const parts = failedParts(failing);
  if (counts.failed > 0 && !isForgiven) return failureText(counts.failed, newFailures, parts);
  if (run.errors.length > 0) {
    return counts.passed > 0 ? 'The run is incomplete' : 'No verdict on the tests';
  }
  if (failing.length > 0) return checkText(failing, parts);
  if (nothingRan !== undefined) return 'No test ran';

  const hasTests = run.head.groups.length > 0;
  const passed = hasTests
    ? `${plural(counts.passed, 'test')} passed`
    : 'R CMD check passed, with no tests';
  if (errors.length > 0) return `${plural(errors.length, 'requirement')} not met · ${passed}`;
  return passed;
}
