// Why the step took as long as it did.
import { sum } from '../../shared/collections.js';
import { quote, someOf } from '../../shared/text/words.js';
import {
  type Attempt,
  isOfHead,
  type Log,
  type Reason,
  type Request,
} from '../attempts/attempt.js';
import { whatRuns } from '../sides/stage-text.js';

const LONG_STEP_SECONDS = 60;

const CAUSES: Record<Exclude<Reason, 'first' | 'without-covr'>, string> = {
  'with-covr-again': 'again with covr, because a failure went away without it',
  retry: 'again, because of `retries`',
  'lines-of-flaky': "again with covr, to count the lines of a flaky test's passing try",
  sample: 'without covr, to see how it does today where the head fails or skips',
  'cache-outdated': 'in full, because it does not do today as it did when it was cached',
  'head-order': "in the head's order, because a file that fails by itself proves nothing",
  chance: 'again with covr, in case the lines that seem lost run only by chance',
};

function causeOf({ reason, asking = [], files }: Request, prefix: string): string | undefined {
  if (reason === 'first') return undefined;
  if (reason !== 'without-covr') return CAUSES[reason];
  if (asking.length === 0) {
    const cause = files
      ? 'a test failed or did not run with it'
      : 'covr or the order of files may have changed a result';
    return `again without covr, because ${cause}`;
  }
  const askers = someOf(asking.map((file) => quote(prefix + file)));
  const ask = asking.length === 1 ? 'asks' : 'ask';
  return `again without covr, because ${askers} ${ask} whether covr or R CMD check is running`;
}

const secondsOf = (attempt: Attempt): number =>
  attempt.outcome === 'ran' ? (attempt.seconds ?? 0) : 0;

function repeatLines(log: Log, prefix: string): string[] {
  return log.flatMap((attempt) => {
    const { request } = attempt;
    const cause = causeOf(request, prefix);
    if (cause === undefined || attempt.outcome !== 'ran') return [];
    const files = request.files?.map((file) => quote(prefix + file));
    const what = files ? someOf(files) : whatRuns(request);
    const side = isOfHead(request) ? 'The head' : 'The base';
    return [`${side} ran ${what} ${cause} (${secondsOf(attempt).toFixed(1)} s).`];
  });
}

function coverageAdvice(log: Log, stepSeconds: number, isParallel: boolean): string[] {
  const underCovr = log.filter(({ request }) => request.build === 'covr');
  // With `parallel` the sides overlap.
  const seconds = Math.min(sum(underCovr.map(secondsOf)), stepSeconds);
  if (stepSeconds < LONG_STEP_SECONDS || seconds * 2 < stepSeconds) return [];
  const parallel = isParallel ? '' : ', and `parallel: true` shares the files among the cores';
  return [
    `Runs under covr took ${seconds.toFixed(0)} of this step's ${stepSeconds.toFixed(0)} s. ` +
      `\`coverage: false\` runs only the head, without covr${parallel}.`,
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
