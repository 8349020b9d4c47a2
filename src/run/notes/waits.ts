// Why the step took as long as it did.
import { sum } from '../../shared/collections.js';
import type { Attempt, Log } from '../attempts/attempt.js';
import { explanationOf } from '../attempts/next.js';

const LONG_STEP_SECONDS = 60;

const secondsOf = (attempt: Attempt): number =>
  attempt.outcome === 'ran' ? (attempt.seconds ?? 0) : 0;

function repeatLines(log: Log, prefix: string): string[] {
  return log.flatMap((attempt) => {
    const text = attempt.outcome === 'ran' ? explanationOf(attempt, prefix) : undefined;
    return text === undefined ? [] : [`${text} (${secondsOf(attempt).toFixed(1)} s).`];
  });
}

function coverageAdvice(log: Log, stepSeconds: number, isParallel: boolean): string[] {
  const underCovr = log.filter(({ request }) => request.build === 'covr');
  // With `parallel` the sides overlap.
  const seconds = Math.min(sum(underCovr.map(secondsOf)), stepSeconds);
  if (stepSeconds < LONG_STEP_SECONDS || seconds * 2 < stepSeconds) return [];
  const parallel = isParallel ? '' : ', and `parallel: true` shares the files among the cores';
  return [
    `Runs under covr took ${seconds.toFixed(0)} of the ${stepSeconds.toFixed(0)} s in all. ` +
      `To save time, \`coverage: false\` tests only your change, without covr${parallel}.`,
  ];
}

export function explainWaits(
  log: Log,
  step: { prefix: string; seconds: number; isParallel: boolean },
): string[] | undefined {
  const lines = [
    ...repeatLines(log, step.prefix),
    ...coverageAdvice(log, step.seconds, step.isParallel),
  ];
  return lines.length > 0 ? lines : undefined;
}
