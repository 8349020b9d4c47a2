// R CMD check's own findings, from 00check.log and 00install.out.
import type { Level, Problem } from '../model.js';
import { number, quote, shorten } from '../text/words.js';
import { UserError } from '../user-error.js';
import { entriesOf, examplePlace, placesOfEntry } from './check-places.js';
import { installDiagnostics } from '../messages/install-log.js';
import { savedOutputProblems } from '../messages/rdiff.js';
import type { Sources } from './source-finder.js';

const LEVELS: Record<string, Level | undefined> = {
  ERROR: 'error',
  WARNING: 'warning',
  NOTE: 'notice',
};
const STEP = /^\*{1,2} ((?:checking|running|re-building) .{0,300}?) \.\.\.(.*)$/;
const RESULT = /^ *(?:\[[^\]]*\] )?(OK|NOTE|WARNING|ERROR|SKIPPED|INFO)$/;
const MOST_STEPS = 1000;
const MOST_LINES = 2000;

export interface Step {
  title: string;
  level?: Level;
  lines: string[];
}

/** Keeps the start and the end of a long step, since the cause may be at either. */
function keep(lines: string[], line: string): void {
  if (lines.push(line) > 2 * MOST_LINES) lines.splice(MOST_LINES / 2, MOST_LINES, '…');
}

export function readSteps(
  lines: Iterable<string>,
  source: string,
): { steps: Step[]; complete: boolean } {
  const steps: Step[] = [];
  let status: string | undefined;
  let [current, awaiting]: [Step | undefined, boolean] = [undefined, false];
  for (const line of lines) {
    const [, title, rest = ''] = STEP.exec(line) ?? [];
    if (title !== undefined) {
      if (steps.push((current = { title, lines: [] })) > MOST_STEPS) {
        throw new UserError(
          `${quote(source)} has more than ${number(MOST_STEPS)} steps. Give \`results\` the log of one check.`,
        );
      }
      [awaiting, status] = [true, undefined];
    }
    const result: string | undefined = awaiting
      ? RESULT.exec(title === undefined ? line : rest)?.[1]
      : undefined;
    if (current && result !== undefined) [current.level, awaiting] = [LEVELS[result], false];
    else if (/^(Status: |\* DONE$)/.test(line)) [current, status] = [undefined, line];
    else if (current && title === undefined) keep(current.lines, line);
  }
  // A status that counts more than we found means that part of the log is missing or unread.
  const unseen = ['ERROR', 'WARNING'].some(
    (word) => status?.includes(word) && !steps.some(({ level }) => level === LEVELS[word]),
  );
  return { steps, complete: steps.length > 0 && status?.startsWith('Status') === true && !unseen };
}

const textOf = (lines: string[]): string => shorten(lines.join('\n').trim(), 20_000);

export function stepProblems({ title, level, lines }: Step, sources: Sources): Problem[] {
  if (!level) return [];
  const common = { level, title: `R CMD check: ${title}`, fails: level === 'warning' || undefined };
  const example = title.includes('examples') ? examplePlace(lines, sources) : undefined;
  if (example) return [{ ...common, ...example, message: textOf(lines.slice(-60)) }];
  const entries = entriesOf(lines).map((entry) => ({
    entry,
    places: placesOfEntry(title, entry, sources),
  }));
  const located = entries.flatMap(({ entry, places }) =>
    places.map((place) => ({ ...common, ...place, message: textOf(entry) })),
  );
  const [first, ...others] = located.slice(0, 200);
  if (!first) return [{ ...common, message: textOf(lines) || title }];
  // What names no place, such as the advice at the end, goes with the first that does.
  const lead = entries.find(({ places }) => places.length > 0);
  return [
    {
      ...first,
      message: textOf(
        entries
          .filter((item) => item === lead || item.places.length === 0)
          .flatMap(({ entry }) => entry),
      ),
    },
    ...others,
  ];
}

export function installProblems(lines: Iterable<string>, sources: Sources): Problem[] {
  const kept: string[] = [];
  for (const line of lines) keep(kept, line);
  const located = installDiagnostics(kept).map(({ path, line, title, message }): Problem => {
    const place = sources.find(path, line, ['src', '']);
    return {
      level: 'error',
      ...place,
      title,
      message: textOf([place.file === undefined ? `${path}:${line}:` : '', message]) || title,
    };
  });
  return located.length > 0
    ? located
    : [
        {
          level: 'error',
          title: 'The package does not install',
          message: textOf(kept.slice(-30)) || 'The log is empty.',
        },
      ];
}

export function savedOutputDifferences({ lines }: Step, sources: Sources): Problem[] {
  return lines
    .join('\n')
    .split(/^(?= {2}(?:Running|Comparing) |Running the tests)/m)
    .flatMap((part) => {
      const [, name, diff = ''] =
        /^ {2}Comparing '[^']*' to '([^']*)' \.\.\.([^]*)/.exec(part) ?? [];
      if (name === undefined || /^\s*(OK)?\s*$/.test(diff)) return [];
      const { file } = sources.find(name, undefined, ['tests']);
      return savedOutputProblems(
        file ?? name,
        diff.trim().split('\n'),
        file === undefined ? [] : sources.lines(file),
        'saved-last',
      ).map((problem) => ({ ...problem, file }));
    });
}
