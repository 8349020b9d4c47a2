// What the report says about planted faults.
import { posix } from 'node:path';
import type { Parity } from '../../compare/parity.js';
import { groupsOf, keyOf, type NonEmpty } from '../../shared/collections.js';
import { lostMutants, type Mutant, mutantsWith, type Run } from '../../shared/model.js';
import { number, plural, quote, shorten } from '../../shared/text/words.js';
import { type Block, type Detail, fold, type Inline, limited, prose } from '../document.js';
import { quoted, titledList } from './test-changes.js';

const LONGEST_CODE = 80;
const SUGGESTION =
  'To see whether the rewritten tests still catch what the old ones did, set `mutation: true`.';

/** With backticks around its code. */
export function faultText({ kind, from, to, argument }: Mutant): string {
  const code = (text: string): string => quote(shorten(text, LONGEST_CODE));
  if (argument !== undefined) {
    return `${code(from.replace(/(?<=.)\([^]*/, '()'))} could be called without ${code(argument)}`;
  }
  if (kind === 'scale') return `${code(from)} could be 0.1% too large`;
  if (kind === 'error') return `${code(from)} could raise another error`;
  return `${code(from)} could be ${code(to)}`;
}

/** The lost faults of each test of the base, the clearest first. */
export const byWeakenedTest = (lost: Mutant[]): NonEmpty<Mutant>[] =>
  groupsOf(lost, ({ by }) => keyOf(by?.file, by?.line));

export function moreFaultsText(same: Mutant[]): string {
  const more = same.length - 1;
  return more > 0 ? ` ${plural(more, 'more fault')} ${more === 1 ? 'is' : 'are'} lost too.` : '';
}

const faultItem = (mutant: Mutant): Inline[] => [
  { place: { file: mutant.file, line: mutant.line }, show: 'path' },
  ': ',
  ...prose(faultText(mutant)),
];

function weakenedBlock(same: NonEmpty<Mutant>): Block {
  const [first] = same;
  const { by, weakened } = first;
  const test = weakened?.line === undefined ? by : weakened;
  const link: Inline = { place: test ?? {}, show: 'all', atBase: test === by };
  const name = quoted(test?.name ?? posix.basename(test?.file ?? ''));
  const claim = ', and no test would notice. This test caught that fault at the base.';
  return {
    paragraph: [
      { strong: 'Weakened:' },
      ` ${name} (`,
      link,
      '). ',
      ...faultItem(first),
      claim,
      moreFaultsText(same),
    ],
  };
}

export function weakenedBlocks({ mutation }: Run, detail: Detail): Block[] {
  const blocks = limited(byWeakenedTest(lostMutants(mutation)), detail, (shown) =>
    shown.map(weakenedBlock),
  );
  const seeming = mutantsWith('lost', mutation).length;
  if (mutation?.skippedGroup === undefined || seeming === 0) return blocks;
  const text =
    `Unconfirmed: no test that ran catches ${plural(seeming, 'fault')} ` +
    `that the base's tests caught, but the group ${quote(mutation.skippedGroup)} was skipped.`;
  return [{ paragraph: prose(text) }];
}

export function mutationFold(
  { mutation }: Run,
  { rewrites = [] }: Parity,
  detail: Detail,
): Block[] {
  if (!mutation)
    return rewrites.length > 0
      ? fold('Planted faults: off', [{ paragraph: prose(SUGGESTION) }], detail, 'never')
      : [];

  const { mutants, total, reason } = mutation;
  const caught = mutantsWith('caught', mutation).length;
  const sentences = [];
  if (mutants.length > 0) {
    sentences.push(`The tests caught ${number(caught)}. Other faults may still go unnoticed.`);
  } else if (reason === undefined) {
    sentences.push('No new statement, and none that a changed test runs, could be given a fault.');
  }
  if (reason !== undefined)
    sentences.push(
      `${total === undefined ? 'None were planted' : 'Not all were tried'}, because ${reason}.`,
    );
  const blocks = [
    { paragraph: prose(sentences.join(' ')) },
    ...titledList(mutantsWith('lost', mutation).map(faultItem), 'Caught only at the base', detail),
    ...titledList(
      mutantsWith('missed', mutation).map(faultItem),
      'In new code, and not caught',
      detail,
    ),
  ];
  const figures =
    total === undefined ? 'none' : `tried ${number(mutants.length)} of ${number(total)}`;
  return fold(`Planted faults: ${figures}`, blocks, detail, 'whole');
}
