// What a report says about failures and warnings: first those that need action, then the others.
import { groupsOf, keyOf, type NonEmpty, uniqueBy } from '../../shared/collections.js';
import { isCheckNote, type Level } from '../../shared/model.js';
import { plural, shorten, someOf } from '../../shared/text/words.js';
import { mergeRepeats } from '../annotations.js';
import { isAcceptedNote } from '../check-notes.js';
import {
  type Block,
  contextLines,
  type Detail,
  excerpt,
  fold,
  type Inline,
  joined,
  limited,
} from '../document.js';
import { byUsefulness } from '../places.js';
import { isFailing, type Report } from '../report.js';
import type { ShownProblem } from '../triage.js';
import { quoted } from './test-changes.js';

const MOST_OTHER_PLACES = 5;

function asOneWarning([first, ...others]: NonEmpty<ShownProblem>): ShownProblem {
  const places = uniqueBy([first, ...others], ({ file, line }) => keyOf(file, line)).slice(1);
  const links = places
    .filter(({ file }) => file !== undefined)
    .slice(0, MOST_OTHER_PLACES)
    .map((place): Inline => ({ place, show: 'all' }));
  if (links.length === 0) return first;
  if (places.length > links.length) links.push(`and ${places.length - links.length} more`);
  return { ...first, remark: ['Also at ', ...joined(links), '.'] };
}

export class ProblemBlocks {
  private readonly order: ReturnType<typeof byUsefulness>;

  constructor(
    private readonly report: Report,
    private readonly detail: Detail,
  ) {
    this.order = byUsefulness(report.run.changes);
  }

  needingAction(): Block[] {
    const { detail } = this;
    const blocks = this.blocksOf(
      this.report.problems.filter((problem) => this.needsAction(problem)),
    );
    const flaky = this.blocksOf(this.report.problems.filter(({ isFlaky }) => isFlaky));
    if (flaky.length > 0)
      flaky.unshift({
        paragraph: [
          { strong: 'Flaky:' },
          ' these tests failed, and passed when they were retried.',
        ],
      });
    return [
      ...blocks.slice(0, detail.unfolded),
      ...fold('More failures', blocks.slice(detail.unfolded), detail),
      ...flaky,
    ];
  }

  mended(): Block[] {
    const names = this.report.mended.map(({ name }) => quoted(name));
    if (names.length === 0) return [];
    return [
      {
        paragraph: [{ strong: 'Mended:' }, ` ${someOf(names)} failed at the base.`],
      },
    ];
  }

  folded(): Block[] {
    const { counts, newFailures = counts.failed, problems } = this.report;
    const old = counts.failed - newFailures;
    const oldFailures = problems.filter(({ level, isOld }) => level === 'error' && isOld);
    const title = `${plural(old, 'test')} ${old === 1 ? 'fails' : 'fail'} at the base too`;
    return [
      ...fold(title, this.blocksOf(oldFailures), this.detail, 'list'),
      ...this.lesser('warning', false, (count) => plural(count, 'warning')),
      ...this.lesser(
        'warning',
        true,
        (count) => `${plural(count, 'warning')} that the base gives too`,
      ),
      ...this.lesser('notice', false, (count) => plural(count, 'note')),
      ...this.accepted(),
    ];
  }

  private accepted(): Block[] {
    const notes = this.report.problems.filter(isAcceptedNote);
    const title = plural(this.itemsOf(notes).length, 'accepted note');
    return fold(title, this.blocksOf(notes), this.detail);
  }

  private needsAction(problem: ShownProblem): boolean {
    const { failOn } = this.report.run.gates;
    if (problem.isFlaky || isAcceptedNote(problem)) return false;
    if (isFailing(problem)) return !problem.isOld;
    if (isCheckNote(problem) && failOn.includes('notes')) return true;
    return problem.level === 'warning' && failOn.includes('warnings');
  }

  private lesser(level: Level, isOld: boolean, titleOf: (count: number) => string): Block[] {
    const chosen = this.report.problems.filter((problem) => {
      const isWanted = problem.level === level && (problem.isOld ?? false) === isOld;
      const hasOwnFold = problem.isFlaky === true || isAcceptedNote(problem);
      return isWanted && !hasOwnFold && !this.needsAction(problem);
    });
    const title = titleOf(this.itemsOf(chosen).length);
    return fold(title, this.blocksOf(chosen), this.detail, isOld ? undefined : 'whole');
  }

  /** Identical warnings are one item, wherever they arise. */
  private itemsOf(problems: ShownProblem[]): ShownProblem[] {
    const isWarning = ({ level, isFlaky }: ShownProblem): boolean =>
      level === 'warning' && !isFlaky;
    const identical = groupsOf(problems.toSorted(this.order), (problem) =>
      isWarning(problem) ? problem.message : problem,
    );
    return mergeRepeats(identical.map(asOneWarning));
  }

  private blocksOf(problems: ShownProblem[]): Block[] {
    return limited(this.itemsOf(problems), this.detail, (shown) =>
      shown.map(({ remark, ...problem }) => {
        const title = shorten(problem.title, 300);
        const context = this.detail.hasContext ? contextLines(problem) : [];
        const message = [excerpt(problem.message, this.detail), ...context].join('\n');
        const baseMessage = problem.baseMessage && excerpt(problem.baseMessage, this.detail);
        return { problem: { ...problem, title, message, baseMessage }, remark };
      }),
    );
  }
}
