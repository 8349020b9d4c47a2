// R CMD check's own findings, from 00check.log and 00install.out.
import { groupsOf, keyOf, sum } from '../../shared/collections.js';
import { type Diagnostic, installDiagnostics } from '../../shared/messages/install-log.js';
import { CHECK_TITLE, type Place, type Problem } from '../../shared/model.js';
import { oneLine, shorten } from '../../shared/text/words.js';
import { crashIn, crashMessage } from '../readers/crash.js';
import type { Sources } from '../source-finder.js';
import { type Finding, findingsIn } from './findings.js';
import { installPlace } from './places/description.js';
import { examplePlace } from './places/help.js';
import { placesOf } from './places/locate.js';
import { failedVignettes } from './places/vignettes.js';
import { keepLine, type Step } from './steps.js';

const MOST_FINDINGS = 2000;
const LONGEST_STEP = 500_000;
const LONGEST_MESSAGE = 20_000;
const FAILED_EXAMPLE = /^Running examples in .* failed|^> ### Name: /;
const OUTPUT_LINES = 60;
const LONGEST_OUTPUT = 4000;
const INSTALL_LINES = 30;

type Placed = Omit<Problem, 'level' | 'title'>;

const textOf = (lines: string[]): string => shorten(lines.join('\n').trim(), LONGEST_MESSAGE);

/** Findings that share a heading show it once. */
function textOfAll(findings: Finding[]): string {
  const lines = findings.flatMap(({ name, lines: own }, index) => {
    const previous = findings[index - 1];
    const isSameList = name !== undefined && previous?.name !== undefined;
    const start = isSameList ? own.findIndex((line, at) => line !== previous.lines[at]) : 0;
    return own.slice(start);
  });
  return textOf([...lines, ...findings.flatMap(({ advice }) => advice)]);
}

/** Each stays by itself, since each is accepted by itself. */
function placedNotes(title: string, findings: Finding[], sources: Sources): Placed[] {
  return findings.flatMap((each) => {
    const places = placesOf(title, each, sources);
    const isTooLong = each.says.length + (each.name?.length ?? 0) > LONGEST_MESSAGE;
    const finding = isTooLong ? undefined : { message: each.says, name: each.name };
    const note = { message: textOfAll([each]), finding };
    return places.length > 0 ? places.map((place) => ({ ...place, ...note })) : [note];
  });
}

function placedTogether(title: string, findings: Finding[], sources: Sources): Placed[] {
  const located = findings.flatMap((finding) => {
    const places = placesOf(title, finding, sources);
    return (places.length > 0 ? places : [{}]).map((place: Place) => ({ place, finding }));
  });
  const groups = groupsOf(located, ({ place }) => keyOf(place.file, place.line));
  return groups.map((group) => ({
    ...group[0].place,
    message: textOfAll(group.map(({ finding }) => finding)),
  }));
}

/** As many of the last lines as an annotation has room for. */
function endOf(lines: string[]): string[] {
  const kept = lines.slice(-OUTPUT_LINES);
  const isTooLong = (): boolean => kept.join('\n').length > LONGEST_OUTPUT;
  while (isTooLong() && kept.slice(1).some((line) => line.startsWith('Error'))) kept.shift();
  return kept;
}

/** The end of a run's output has its error. A crash has its cause above a long traceback. */
function outputOf(lines: string[]): string {
  const crash = crashIn(lines);
  return crash ? textOf(crashMessage(crash)) : textOf(endOf(lines));
}

function failedRuns(title: string, lines: string[], sources: Sources): Placed[] {
  if (title.includes('examples') && lines.some((line) => FAILED_EXAMPLE.test(line))) {
    return [{ ...examplePlace(lines, sources), message: outputOf(lines), failedPart: 'example' }];
  }
  if (!title.includes('vignette')) return [];
  return failedVignettes(lines, sources).map((vignette) => ({
    ...vignette.place,
    message: outputOf(vignette.lines),
    failedPart: 'vignette',
  }));
}

/** A vignette that fails may be a mere NOTE. */
function asFinding(run: Placed): Placed {
  return { ...run, finding: { message: oneLine(run.message) } };
}

function placedFindings({ title, level, lines }: Step, sources: Sources): Placed[] {
  const isNote = level === 'notice';
  const runs = failedRuns(title, lines, sources);
  if (runs.length > 0) return isNote ? runs.map(asFinding) : runs;

  const whole = { message: textOf(lines) || title };
  // Its sizes are one finding, whose numbers change with every commit.
  if (title.endsWith('package size')) return [isNote ? asFinding(whole) : whole];
  const isTooLong = sum(lines.map((line) => line.length)) > LONGEST_STEP;
  const findings = isTooLong ? [] : findingsIn(lines);
  if (findings.length === 0) return [whole];

  const place = isNote ? placedNotes : placedTogether;
  const placed = place(title, findings.slice(0, MOST_FINDINGS), sources);
  const others = findings.slice(MOST_FINDINGS);
  return others.length > 0 ? [...placed, { message: textOfAll(others) }] : placed;
}

export function stepProblems(step: Step, sources: Sources): Problem[] {
  const { title, level } = step;
  if (!level) return [];
  const fails = level === 'warning' ? true : undefined;
  const common = { level, title: CHECK_TITLE + title, fails };
  return placedFindings(step, sources).map((placed) => ({ ...common, ...placed }));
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
  const lastLines = kept.slice(-INSTALL_LINES);
  const message = textOf(lastLines) || 'The log is empty.';
  const place = installPlace(oneLine(lastLines.join(' ')), sources);
  return [{ level: 'error', ...place, title: 'The package does not install', message }];
}
