// The verdict on several packages, from the verdict on each.
import { attributed, joinPackages, joinParities, labelled, labelsOf } from '../compare/packages.js';
import { type NonEmpty, sum, unique } from '../shared/collections.js';
import type { Run } from '../shared/model.js';
import { listOf, quote } from '../shared/text/words.js';
import { applyThresholds } from './gates.js';
import { ownNotes } from './notes.js';
import type { Report } from './report.js';
import { shownProblemsOf } from './triage.js';

/** Undefined if no package has a count. */
function total(counts: (number | undefined)[]): number | undefined {
  const known = counts.filter((count) => count !== undefined);
  return known.length > 0 ? sum(known) : undefined;
}

/** Names the packages that a figure leaves out, if it has any others. */
function leftOut(reports: Report[], labels: string[], has: (report: Report) => unknown): string {
  const lacking = labels.filter((_, index) => reports[index] && !has(reports[index]));
  return lacking.length < labels.length ? listOf(lacking.map(quote)) : '';
}

/** The thresholds of `whole` are those of the step that merged, and hold for the total. */
export function joinReports(whole: Run, reports: NonEmpty<Report>): Report {
  const packages = reports.map((report) => report.run) as NonEmpty<Run>;
  const labels = labelsOf(packages);
  const run = { ...whole, ...joinPackages(packages) };
  const parity = joinParities(reports);
  const ofEach = (field: 'errors' | 'alerts' | 'notes'): string[] =>
    attributed(
      reports.map((report) => report[field]),
      labels,
    );
  const countOf = (field: keyof Report['counts']): number =>
    sum(reports.map(({ counts }) => counts[field]));

  const unmeasured = leftOut(reports, labels, (report) => report.run.head.coverage);
  const uncompared = leftOut(reports, labels, (report) => report.parity.tests);
  const withoutPatch = leftOut(reports, labels, (report) => report.parity.patch);
  const gates = applyThresholds(run, parity, { unmeasured, withoutPatch });
  const errors = unique([...run.errors, ...ofEach('errors'), ...gates.failed]);
  const alerts = [...ofEach('alerts'), ...gates.unchecked];
  const notes = [...run.notes, ...ofEach('notes'), ...ownNotes(run, parity.head, false)];
  if (unmeasured)
    notes.push(
      `Coverage was not measured for ${unmeasured}, so the total is that of the other packages.`,
    );
  if (uncompared)
    notes.push(`There is no base for ${uncompared}, so we cannot tell if tests were lost there.`);

  const statuses = reports.map((report) => report.status);
  let status: Report['status'] = 'passed';
  if (alerts.length > 0 || statuses.includes('attention')) status = 'attention';
  if (errors.length > 0 || statuses.includes('failed')) status = 'failed';

  const failing = reports.filter(({ counts }) => counts.failed > 0);
  const hasOrigins = reports.some(({ newFailures }) => newFailures !== undefined);
  // Without a base, no failure of a package is known to be old.
  const newFailures = sum(reports.map((report) => report.newFailures ?? report.counts.failed));
  return {
    run,
    status,
    counts: { passed: countOf('passed'), failed: countOf('failed'), skipped: countOf('skipped') },
    parity,
    lostLines: total(reports.map(({ lostLines }) => lostLines)),
    lostTests: total(reports.map(({ lostTests }) => lostTests)),
    problems: packages.flatMap((own, index) =>
      shownProblemsOf({ ...own, head: labelled(own.head, labels[index] ?? '') }),
    ),
    newFailures: hasOrigins ? newFailures : undefined,
    flaky: sum(reports.map(({ flaky }) => flaky)),
    mended: reports.flatMap(({ mended }) => mended),
    forgivesOld: (failing.length > 0 ? failing : reports).every(({ forgivesOld }) => forgivesOld),
    errors,
    nothingRan: reports.every(({ nothingRan }) => nothingRan) ? reports[0].nothingRan : undefined,
    alerts,
    notes: unique(notes),
  };
}
