// What did not run, in the few lines that a terminal ends with.
import { groupBy } from '../../shared/collections.js';
import type { Test } from '../../shared/model.js';
import { listOf, number, oneLine, plural, shorten, someOf } from '../../shared/text/words.js';
import type { Report } from '../report.js';
import { skippedGroupMessages } from './content.js';
import { quoted } from './test-changes.js';

const FOR_CRAN = /\bon CRAN\b|NOT_CRAN/i;
const LONGEST_REASON = 60;

/** A skip outside any test stands for the rest of its file. */
function wereSkipped(skips: Test[]): string {
  const files = skips.filter(({ kind }) => kind === 'outside').length;
  const tests = skips.length - files;
  const parts = [
    ...(tests > 0 ? [plural(tests, 'test')] : []),
    ...(files > 0 ? [plural(files, 'test file')] : []),
  ];
  return `${listOf(parts)} ${skips.length === 1 ? 'was' : 'were'} skipped`;
}

function reasonsOf(skips: Test[]): string {
  const byReason = [...groupBy(skips, ({ reason = '' }) => oneLine(reason))];
  const commonestFirst = byReason.sort(([, a], [, b]) => b.length - a.length);
  const texts = commonestFirst.map(([reason, { length }]) => {
    const count = byReason.length > 1 ? ` (${number(length)})` : '';
    return quoted(shorten(reason, LONGEST_REASON).replaceAll('`', "'")) + count;
  });
  return someOf(texts);
}

/** With `isNotCran`, a skip that names CRAN is not one that the variable would undo. */
export function skipSentences({ run, counts }: Report, isNotCran: boolean): string[] {
  const skips = run.head.tests.filter(({ status }) => status === 'skipped');
  const isForCran = ({ reason = '' }: Test): boolean => !isNotCran && FOR_CRAN.test(reason);
  const forCran = skips.filter(isForCran);
  const others = skips.filter((test) => !isForCran(test));
  // The user asked for the filter. If no test ran, the skipped groups have been named already.
  const groups = run.head.groups.filter(({ skipped }) => skipped?.cause !== 'filter');

  const sentences = others.length > 0 ? [`${wereSkipped(others)}: ${reasonsOf(others)}.`] : [];
  if (counts.passed + counts.failed > 0) sentences.push(...skippedGroupMessages(groups));
  if (forCran.length > 0) {
    const them = forCran.length === 1 ? 'it' : 'them';
    sentences.push(`${wereSkipped(forCran)}, as on CRAN. Set \`NOT_CRAN=true\` to run ${them}.`);
  }
  return sentences;
}
