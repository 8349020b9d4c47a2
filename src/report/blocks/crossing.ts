// What the report says about running each side's changed tests on the other side's code.
import type { UnrunTest } from '../../compare/changed-tests.js';
import type { Parity } from '../../compare/parity.js';
import { byMeasures, groupsOf, type NonEmpty, unique } from '../../shared/collections.js';
import { isInSnapshotDirectory } from '../../shared/file-kinds.js';
import {
  type CrossedTest,
  type Crossing,
  failsBefore,
  type FailureKind,
  type Run,
  showsOtherBehaviour,
  wasRaised,
} from '../../shared/model.js';
import { number, oneLine, plural, shorten, someOf } from '../../shared/text/words.js';
import { type Block, type Detail, excerpt, fold, type Inline, prose } from '../document.js';
import { newTestList, quoted, titledList } from './test-changes.js';

const MOST_NAMED = 3;
const LONGEST_REASON = 200;
const FOLDED_MESSAGE = 120;
const CAUSES: Record<FailureKind, string> = {
  behaviour: 'fails',
  snapshot: 'prints something else',
  wording: 'gets another message or class',
  'missing-name': 'uses a name that is gone',
  internal: 'fails on a function that is not exported',
  'no-end': 'crashes or does not end',
  unsteady: 'shows nothing, since it failed only once, or also fails alone on its own code',
};

/**
 * The clearest first: a value that differs, in few words, in a test that the reader can still open.
 */
export function behaviourChanges({ crossing }: Run): CrossedTest[] {
  const byClarity = byMeasures<CrossedTest>(
    ({ failure }) => Number(wasRaised(failure?.message)),
    ({ now }) => Number(!now),
    ({ failure }) => failure?.message.length ?? 0,
  );
  return (crossing?.oldTests ?? []).filter(showsOtherBehaviour).sort(byClarity);
}

const oldPlace = ({ file, line, failure }: CrossedTest): Inline => ({
  place: { file, line: failure?.line ?? line },
  show: 'all',
  atBase: true,
});

export function behaviourBlocks(run: Run, detail: Detail): Block[] {
  const [first, ...others] = behaviourChanges(run);
  if (!first?.failure) return [];
  const { name, now, failure } = first;
  const lead: Inline[] = now
    ? [{ place: now, show: 'all' }, ` ${quoted(name)} was edited. Its old version`]
    : [`${quoted(name)} was removed or rewritten. Its old version`];
  const blocks: Block[] = [
    {
      paragraph: [
        { strong: 'Behaviour changed:' },
        ' ',
        ...lead,
        ' (',
        oldPlace(first),
        ') fails on the new code:',
      ],
    },
  ];
  const message = excerpt(failure.message, detail);
  if (message !== '') blocks.push({ preformatted: message });
  if (others.length > 0) {
    blocks.push({
      paragraph: [
        `${plural(others.length, 'more old test')} ${others.length === 1 ? 'fails' : 'fail'} too.`,
      ],
    });
  }
  return blocks;
}

function unrunSentences(same: NonEmpty<UnrunTest>): Inline[] {
  const [{ file, line, reason }] = same;
  const names = someOf(unique(same.map(({ name }) => quoted(name))), MOST_NAMED);
  const link: Inline = { place: { file, line }, show: 'all' };
  return [` ${names} (`, link, '). ', ...prose(`${shorten(reason, LONGEST_REASON)}.`)];
}

export function unrunBlocks({ unrun = [] }: Parity): Block[] {
  if (unrun.length === 0) return [];
  const shown = groupsOf(unrun, ({ reason }) => reason).slice(0, MOST_NAMED);
  const remedies = unique(shown.map(([{ remedy }]) => remedy));
  const lead: Inline = { strong: `${plural(unrun.length, 'changed test')} did not run:` };
  return [
    { paragraph: [lead, ...shown.flatMap(unrunSentences), ...prose(` ${remedies.join(' ')}`)] },
  ];
}

/** It stands beside the count of tests. */
export function failingBeforeClause({ crossing }: Run): string | undefined {
  const judged = (crossing?.newTests ?? []).filter(({ failure }) => failure?.kind !== 'unsteady');
  const failing = judged.filter(failsBefore).length;
  if (judged.length === 0) return undefined;
  if (judged.length === 1)
    return `The changed test ${failing === 1 ? 'fails' : 'also passes'} without this change.`;
  const verb = failing === 1 ? 'fails' : 'fail';
  const share = `${number(failing)} of ${plural(judged.length, 'changed test')}`;
  return `${share} ${verb} without this change.`;
}

function crossedItem(test: CrossedTest, place: Inline, outcome: string): Inline[] {
  const message = shorten(oneLine(test.failure?.message ?? ''), FOLDED_MESSAGE);
  const item = [`${quoted(test.name)} (`, place, `) ${outcome}`];
  return message === '' ? item : [...item, ': ', { code: message }];
}

function newTestItems({ newTests = [] }: Crossing): Inline[][] {
  const failingFirst = newTests.toSorted((a, b) => Number(failsBefore(b)) - Number(failsBefore(a)));
  return failingFirst.map((test) => {
    const { file, line, failure } = test;
    const outcome = failure?.kind === 'unsteady' ? CAUSES.unsteady : CAUSES.behaviour;
    return crossedItem(test, { place: { file, line }, show: 'all' }, failure ? outcome : 'passes');
  });
}

function oldTestItems(run: Run): Inline[][] {
  const others = (run.crossing?.oldTests ?? []).filter(
    (test) => test.failure && !showsOtherBehaviour(test),
  );
  return [...behaviourChanges(run), ...others].map((test) => {
    return crossedItem(test, oldPlace(test), CAUSES[test.failure?.kind ?? 'behaviour']);
  });
}

export function crossingFold(run: Run, detail: Detail): Block[] {
  const { crossing } = run;
  if (!crossing) return [];
  const blocks = [
    ...titledList(oldTestItems(run), 'Old tests on the new code', detail),
    ...titledList(newTestItems(crossing), 'Changed tests on the old code', detail),
    ...crossing.notes.map((note): Block => ({ paragraph: prose(note) })),
  ];
  const isWhole = crossing.newTests !== undefined && crossing.oldTests !== undefined;
  return fold(
    isWhole
      ? 'Old tests on the new code, and new tests on the old'
      : 'Old tests on the new code, and new tests on the old (not all could run)',
    blocks,
    detail,
  );
}

/** What a reviewer may want to read in the diff. */
export function editedBlocks(
  { changes = [] }: Run,
  { edited = [] }: Parity,
  detail: Detail,
): Block[] {
  const snapshots = changes.flatMap(({ from, to }) =>
    from && to && isInSnapshotDirectory(to) ? to : [],
  );
  const snapshotItems = snapshots.map((file): Inline[] => [{ place: { file }, show: 'path' }]);
  return [
    ...newTestList(
      edited.map(({ now }) => now),
      'Edited tests',
      detail,
    ),
    ...titledList(snapshotItems, 'Edited snapshots', detail),
  ];
}
