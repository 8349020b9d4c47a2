// covr never decides the verdict: what failed under it, or can tell that it is there, runs again without it.
import { posix } from 'node:path';
import { keyOf, unique } from '../collections.js';
import { isWithin, type Test } from '../model.js';
import { listOf, plural, quote } from '../text/words.js';
import { Findings } from './findings.js';
import type { Installation, Subject } from '../build/subject.js';
import { runSuite, type Selection } from './suite.js';

function troubledGroups({ config }: Subject, findings: Findings): string[] {
  const counts = ({ level, file }: { level: string; file?: string }): boolean =>
    level === 'error' ||
    config.gates.failOn.includes('warnings') ||
    (file?.endsWith('.Rout.save') ?? false);
  const withTests = new Set(findings.tests.map(({ group }) => group));
  const empty = [...findings.reached]
    .filter(([name, { matched }]) => matched > 0 && !withTests.has(name) && !config.shard)
    .map(([name]) => name);
  const troubled = [
    ...findings.tests.filter(({ problems }) => problems.some(counts)),
    ...findings.problems.filter(counts),
  ];
  return unique([...empty, ...troubled.map(({ group }) => group)]);
}

/** The groups that must run again in full, and the single files of other groups that must. */
function secondRun(subject: Subject, findings: Findings): { groups: string[]; files: string[] } {
  const all = unique([
    ...subject.plan.groups.filter(({ skipped }) => !skipped).map(({ name }) => name),
    ...findings.reached.keys(),
  ]);
  const ran = new Set([
    ...findings.fileSeconds.keys(),
    ...findings.tests.flatMap(({ kind, file }) => (kind === 'script' ? (file ?? []) : [])),
  ]);
  const aware = subject.hints.awareOfCovr;
  // A helper, a runner script or the package itself can change any test.
  const shared =
    aware.some((file) => !ran.has(file) && !/^(test|runit)/.test(posix.basename(file))) ||
    subject.plan.jobs.some(({ role, script = '' }) => role === 'runner' && aware.includes(script));
  const neverReached = findings.cutShort.has('')
    ? all.filter((name) => !findings.reached.has(name))
    : [];
  return {
    groups: shared ? all : [...troubledGroups(subject, findings), ...neverReached],
    files: aware.filter((file) => ran.has(file)),
  };
}

/** A group may fail because of what an earlier one left in the same R process, so those run again with it. */
function withEarlierGroups(names: string[], { reached }: Findings): string[] {
  const order = [...reached];
  const precedes = (index: number, scripts: Set<string>): boolean =>
    order
      .slice(index + 1)
      .some(
        ([name, later]) =>
          names.includes(name) && [...scripts].some((script) => later.scripts.has(script)),
      );
  return unique([
    ...order.filter(([, { scripts }], index) => precedes(index, scripts)).map(([name]) => name),
    ...names,
  ]);
}

function describeDifference(before: Test[], after: Test[]): string[] {
  const failing = (tests: Test[]): Map<string, string> =>
    new Map(
      tests
        .filter(({ status }) => status === 'failed')
        .map(({ group, file, name }) => [keyOf(group, file, name), name]),
    );
  const only = (
    these: Map<string, string>,
    others: Map<string, string>,
    when: string,
  ): string[] => {
    const names = [...these].filter(([key]) => !others.has(key)).map(([, name]) => quote(name));
    const shown = names.length > 3 ? [...names.slice(0, 3), `${names.length - 3} more`] : names;
    return names.length > 0
      ? [
          `${plural(names.length, 'test')} failed only ${when}: ${listOf(shown)}. The result without covr stands.`,
        ]
      : [];
  };
  const [instrumented, plain] = [failing(before), failing(after)];
  return [
    ...only(instrumented, plain, 'in the run instrumented by covr'),
    ...only(plain, instrumented, 'without covr'),
  ];
}

/** `first`, with the part that `covers` matches taken from `second`. */
function replacing(
  first: Findings,
  second: Findings,
  covers: (item: { group: string; file?: string }) => boolean,
): Findings {
  const merged = new Findings();
  merged.tests = [...first.tests.filter((test) => !covers(test)), ...second.tests];
  merged.problems.push(...first.problems.filter((problem) => !covers(problem)), ...second.problems);
  for (const findings of [first, second]) {
    // The first run's gaps stay, since they are gaps in the coverage.
    for (const path of findings.cutShort) merged.cutShort.add(path);
    for (const note of findings.notes) merged.notes.add(note);
    for (const [name, reached] of findings.reached) merged.reached.set(name, reached);
    for (const [name, seconds] of findings.groupSeconds)
      merged.groupSeconds.set(name, Math.max(seconds, merged.groupSeconds.get(name) ?? 0));
    for (const [file, seconds] of findings.fileSeconds) merged.fileSeconds.set(file, seconds);
  }
  const redone = (file: string): boolean =>
    [...second.reached].some(([group, { dir }]) => isWithin(file, dir) && covers({ group }));
  for (const [file, content] of [
    ...[...first.snapshots].filter(([path]) => !redone(path)),
    ...second.snapshots,
  ])
    merged.snapshots.set(file, content);
  for (const note of describeDifference(first.tests.filter(covers), second.tests))
    merged.notes.add(note);
  return merged;
}

export function needsConfirming(subject: Subject, findings: Findings): boolean {
  const { groups, files } = secondRun(subject, findings);
  return groups.length + files.length > 0;
}

export async function confirmWithoutCovr(
  subject: Subject,
  instrumented: Findings,
  installation: Installation,
): Promise<Findings> {
  const select = (names: string[]): Selection['only'] =>
    unique(names).map((name) => {
      const reached = instrumented.reached.get(name);
      return {
        name,
        dir: reached?.dir ?? subject.plan.groups.find((group) => group.name === name)?.dir,
        scripts: [...(reached?.scripts ?? [])],
      };
    });
  const cancelled = (): boolean => subject.signal.aborted;
  let findings = instrumented;
  const { groups, files } = secondRun(subject, instrumented);
  const partial = unique(
    instrumented.tests
      .filter(({ group, file = '' }) => files.includes(file) && !groups.includes(group))
      .map(({ group }) => group),
  );
  if (partial.length > 0) {
    subject.progress.stage(
      `Running ${plural(files.length, 'file')} again without covr, which they ask about`,
    );
    const second = await runSuite(subject, installation, {
      only: select(partial),
      files,
      workers: 1,
    });
    // A file may have failed only for lack of those before it.
    const failed = troubledGroups(subject, second);
    groups.push(...failed);
    second.tests = second.tests.filter(({ group }) => !failed.includes(group));
    if (!cancelled()) {
      findings = replacing(
        findings,
        second,
        ({ group, file = '' }) =>
          partial.includes(group) && !failed.includes(group) && files.includes(file),
      );
    }
  }
  if (groups.length === 0 || cancelled()) return findings;
  const again = withEarlierGroups(groups, instrumented);
  subject.progress.stage(`Running ${listOf(again)} again without covr`);
  const second = await runSuite(subject, installation, { only: select(again), workers: 1 });
  return cancelled()
    ? findings
    : replacing(
        findings,
        second,
        ({ group }) => groups.includes(group) || second.reached.has(group),
      );
}
