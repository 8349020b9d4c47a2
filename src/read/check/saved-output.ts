// Differences from a `.Rout.save` file, of a test script, of the examples or of a vignette.
import { savedOutputProblems } from '../../shared/messages/rdiff.js';
import { CHECK_TITLE, type Problem } from '../../shared/model.js';
import { shorten } from '../../shared/text/words.js';
import type { Sources } from '../source-finder.js';
import type { Step } from './steps.js';

const COMPARES = /^(?:checking|running) tests|differences from|running R code from vignettes/;
const COMPARISON =
  /^ *(?:Comparing '[^']*' to|(?:checking )?differences from(?: '[^']*' to)?) '([^']*\.Rout\.save)'(?: \.\.\.|:)? ?(.*)/;
const AFTER_DIFFERENCES = /^(?: {2}(?:Running |')|Running |Errors in running |when running )/;
/** R names each script and vignette as it runs it. */
const PROGRESS = /^ {2}(?:Running '|'.*\.\.\..* (?:OK|NOTE)$)/;
const NO_DIFFERENCE = /^\s*(OK)?\s*$/;
const LONGEST_MESSAGE = 20_000;

interface SavedOutputDiff {
  saved: string;
  diff: string[];
}

function comparisonsIn({ title, lines }: Step): { comparisons: SavedOutputDiff[]; rest: string[] } {
  const comparisons: SavedOutputDiff[] = [];
  const rest: string[] = [];
  let current: SavedOutputDiff | undefined;
  // Older versions of R name the examples' files in the step's title.
  for (const line of COMPARISON.test(title) ? [title, ...lines] : lines) {
    const [, saved, sameLine = ''] = COMPARISON.exec(line) ?? [];
    if (AFTER_DIFFERENCES.test(line)) current = undefined;
    if (saved !== undefined) {
      current = { saved, diff: [sameLine] };
      comparisons.push(current);
    } else if (current) {
      current.diff.push(line);
    } else if (!PROGRESS.test(line)) {
      rest.push(line);
    }
  }
  const differs = ({ diff }: SavedOutputDiff): boolean => !NO_DIFFERENCE.test(diff.join('\n'));
  return { comparisons: comparisons.filter(differs), rest };
}

function directoryOf({ title }: Step, { testDir }: Sources): string {
  if (title.includes('vignettes')) return 'vignettes';
  return title.includes('differences from') ? `${testDir}/Examples` : testDir;
}

/** Where R gives a NOTE, a file's differences are one finding, which `accept-notes` can accept. */
function asOneFinding(
  differences: Problem[],
  saved: string,
  file: string | undefined,
  title: string,
): Problem {
  const says = `The output differs from '${saved}'`;
  const texts = differences.map(({ line, message }, index) =>
    index === 0 || line === undefined ? message : `At line ${line}:\n${message}`,
  );
  const hasDifferences = differences.length > 0;
  const ending = hasDifferences ? ':' : " only in the blank lines around R's banner.";
  return {
    level: hasDifferences ? 'warning' : 'notice',
    file,
    line: differences[0]?.line,
    title: CHECK_TITLE + title,
    message: shorten([says + ending, ...texts].join('\n'), LONGEST_MESSAGE),
    finding: { message: says },
  };
}

function comparisonProblems(
  { saved, diff }: SavedOutputDiff,
  step: Step,
  sources: Sources,
): Problem[] {
  const { file } = sources.find(saved, undefined, [directoryOf(step, sources)]);
  const savedLines = file === undefined ? [] : sources.lines(file);
  const printed = diff.join('\n').trim().split('\n');
  const differences = savedOutputProblems(file ?? saved, printed, savedLines, 'saved-last');
  if (step.level === 'notice') return [asOneFinding(differences, saved, file, step.title)];
  return differences.map((problem) => ({ ...problem, file }));
}

/** `rest` is whatever else the step says. */
export function savedOutputDifferences(
  step: Step,
  sources: Sources,
): { differences: Problem[]; rest: string[] } {
  if (!COMPARES.test(step.title)) return { differences: [], rest: step.lines };
  const { comparisons, rest } = comparisonsIn(step);
  return {
    differences: comparisons.flatMap((each) => comparisonProblems(each, step, sources)),
    rest,
  };
}
