// R CMD check's own findings, from 00check.log and 00install.out.
import { type Diagnostic, installDiagnostics } from '../../messages/install-log.js';
import { savedOutputProblems } from '../../messages/rdiff.js';
import type { Place, Problem } from '../../model.js';
import { shorten } from '../../text/words.js';
import { entriesOf, examplePlace, placesOfEntry } from './places.js';
import { keepLine, type Step } from './steps.js';
import type { Sources } from '../source-finder.js';

const MOST_PLACES = 200;
const EXAMPLE_LINES = 60;
const INSTALL_LINES = 30;
const TEST_STEP_PART = /^(?= {2}(?:Running|Comparing) |Running the tests)/m;
const COMPARISON = /^ {2}Comparing '[^']*' to '([^']*)' \.\.\.([^]*)/;
const NO_DIFFERENCE = /^\s*(OK)?\s*$/;

type Finding = Place & { message: string };

const textOf = (lines: string[]): string => shorten(lines.join('\n').trim(), 20_000);

function placedFindings(title: string, lines: string[], sources: Sources): Finding[] {
  const entries = entriesOf(lines).map((entry) => ({
    lines: entry,
    places: placesOfEntry(title, entry, sources),
  }));
  const findings = entries.flatMap((entry) =>
    entry.places.map((place) => ({ ...place, message: textOf(entry.lines) })),
  );
  const [first, ...others] = findings.slice(0, MOST_PLACES);
  if (!first) return [];

  // What names no place, such as the advice at the end, goes with the first that does.
  const firstPlaced = entries.find(({ places }) => places.length > 0);
  const together = entries.filter((entry) => entry === firstPlaced || entry.places.length === 0);
  const message = textOf(together.flatMap((entry) => entry.lines));
  return [{ ...first, message }, ...others];
}

function findingsOf(title: string, lines: string[], sources: Sources): Finding[] {
  const example = title.includes('examples') ? examplePlace(lines, sources) : undefined;
  if (example) return [{ ...example, message: textOf(lines.slice(-EXAMPLE_LINES)) }];
  const placed = placedFindings(title, lines, sources);
  return placed.length > 0 ? placed : [{ message: textOf(lines) || title }];
}

export function stepProblems({ title, level, lines }: Step, sources: Sources): Problem[] {
  if (!level) return [];
  const fails = level === 'warning' ? true : undefined;
  const common = { level, title: `R CMD check: ${title}`, fails };
  return findingsOf(title, lines, sources).map((finding) => ({ ...common, ...finding }));
}

function diagnosticProblem({ path, line, title, message }: Diagnostic, sources: Sources): Problem {
  const place = sources.find(path, line, ['src', '']);
  const printedPlace = place.file === undefined ? `${path}:${line}:` : '';
  return { level: 'error', ...place, title, message: textOf([printedPlace, message]) || title };
}

export function installProblems(lines: Iterable<string>, sources: Sources): Problem[] {
  const kept: string[] = [];
  for (const line of lines) keepLine(kept, line);
  const diagnostics = installDiagnostics(kept);
  if (diagnostics.length > 0) {
    return diagnostics.map((diagnostic) => diagnosticProblem(diagnostic, sources));
  }
  const message = textOf(kept.slice(-INSTALL_LINES)) || 'The log is empty.';
  return [{ level: 'error', title: 'The package does not install', message }];
}

function comparisonProblems(part: string, sources: Sources): Problem[] {
  const [, savedName, diff = ''] = COMPARISON.exec(part) ?? [];
  if (savedName === undefined || NO_DIFFERENCE.test(diff)) return [];
  const { file } = sources.find(savedName, undefined, ['tests']);
  const saved = file === undefined ? [] : sources.lines(file);
  const diffLines = diff.trim().split('\n');
  const problems = savedOutputProblems(file ?? savedName, diffLines, saved, 'saved-last');
  return problems.map((problem) => ({ ...problem, file }));
}

/** `lines` are those of the step that runs the tests. */
export function savedOutputDifferences(lines: string[], sources: Sources): Problem[] {
  const parts = lines.join('\n').split(TEST_STEP_PART);
  return parts.flatMap((part) => comparisonProblems(part, sources));
}
