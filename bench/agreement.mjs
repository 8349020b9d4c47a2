// Compares the action's verdicts, counts and coverage with those of R CMD check and covr.
// Usage: node bench/agreement.mjs [--reference-only] [package...]
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { compare, percentOf, verdictOf } from './agreement/compare.mjs';
import { choose, SUGGESTED, variablesFor } from './agreement/corpus.mjs';
import { counts } from './agreement/counts.mjs';
import { explanationOf } from './agreement/known.mjs';
import { referenceFor } from './agreement/reference.mjs';
import { asPullRequest, download, versionOf } from './packages.mjs';
import { printHead, printRow } from './table.mjs';

/** @typedef {import('./agreement/corpus.mjs').Entry} Entry */
/** @typedef {ReturnType<typeof prepare>} Subject */
/** @typedef {'agrees' | 'explained' | 'unexplained'} Outcome */

const COLUMNS = ['Package', 'Version', 'Framework', 'Traits', "R's verdict", "R's count"];

/**
 * @param {string} downloads
 * @param {Entry} entry
 */
function prepare(downloads, entry) {
  const repository = asPullRequest(join(downloads, entry.name));
  const variables = variablesFor(entry);
  const reference = referenceFor(repository, entry.name, variables);
  return { ...entry, repository, variables, reference };
}

/** @param {Subject} subject */
function firstCells({ name, framework, traits, repository, reference }) {
  const found = counts(framework, reference.logs, []).filter(({ theirs }) => theirs > 0);
  const count = found.map(({ what, theirs }) => `${what}: ${theirs}`).join(', ');
  const verdict = verdictOf(reference.passed);
  return [name, versionOf(repository), framework, traits.join(', '), verdict, count];
}

/**
 * @param {Subject} subject
 * @returns {Outcome}
 */
function printComparison(subject) {
  const { name, framework, repository, reference, variables } = subject;
  const { percent, differences } = compare(repository, framework, reference, variables);
  const described = differences.map((text) => {
    const explanation = explanationOf(name, text);
    return explanation ? `${text} (${explanation})` : `**${text}**`;
  });
  const coverage = `${percentOf(percent)} / ${percentOf(reference.percent)}`;
  printRow(...firstCells(subject), coverage, described.join('; ') || 'yes');

  if (differences.length === 0) return 'agrees';
  return differences.every((text) => explanationOf(name, text)) ? 'explained' : 'unexplained';
}

/**
 * @param {string} downloads
 * @param {Entry[]} entries
 */
function printComparisons(downloads, entries) {
  printHead(...COLUMNS, 'Coverage, ours / covr', 'Agrees');
  const tally = { agrees: 0, explained: 0, unexplained: 0 };
  for (const entry of entries) tally[printComparison(prepare(downloads, entry))]++;
  console.log(
    `\n${tally.agrees} of ${entries.length} packages agree. Of the others, ` +
      `${tally.explained} differ for a known reason and ${tally.unexplained} for none.`,
  );
  if (tally.unexplained > 0) process.exitCode = 1;
}

/**
 * @param {string} downloads
 * @param {Entry[]} entries
 */
function printReferences(downloads, entries) {
  printHead(...COLUMNS, 'covr', 'Check and covr');
  for (const entry of entries) {
    const subject = prepare(downloads, entry);
    const { percent, seconds } = subject.reference;
    printRow(...firstCells(subject), percentOf(percent), `${seconds.toFixed(0)} s`);
  }
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { 'reference-only': { type: 'boolean' } },
});
const entries = choose(positionals);
const names = entries.map(({ name }) => name);
const downloads = download(names, SUGGESTED);
if (values['reference-only']) printReferences(downloads, entries);
else printComparisons(downloads, entries);
