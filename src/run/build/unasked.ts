// Package code that asks about covr changes nothing in a run that never reaches the question.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isUnderR } from '../../shared/file-kinds.js';
import { type CountedSpan, positionOf } from '../code/counts.js';
import type { Measured } from './covr.js';
import { ASKS_ABOUT_COVR, type SourceHints } from './source-hints.js';

interface SourceLine {
  file: string;
  line: number;
  text: string;
}

const DEFINED_NAME = /^\s*[`"']?([\w.]+)[`"']?\s*(?:<-|=)\s*function\b/;

function codeLines(root: string, file: string): SourceLine[] {
  const texts = readFileSync(join(root, file), 'latin1').split('\n');
  const lines = texts.map((text, index) => ({ file, line: index + 1, text }));
  // The name that a line defines is not a use of it.
  const uses = lines.map((line) => ({ ...line, text: line.text.replace(DEFINED_NAME, '') }));
  return uses.filter(({ text }) => !/^\s*#/.test(text));
}

function spansOn({ file, line }: SourceLine, { spansByFile }: Measured): CountedSpan[] {
  const spans = spansByFile.get(file) ?? [];
  const isOnLine = ({ start, end }: CountedSpan): boolean =>
    start < positionOf(line + 1, 0) && end >= positionOf(line, 0);
  return spans.filter(isOnLine);
}

function functionsOn({ file, line }: SourceLine, { coverage }: Measured): string[] {
  const rows = coverage.find((counted) => counted.file === file)?.rows ?? [];
  return rows.filter(([number]) => number === line).map(([, name]) => name);
}

/** covr does not count what runs while the package is installed, nor what `# nocov` leaves out. */
function mayRunUncounted(asking: SourceLine[], all: SourceLine[], measured: Measured): boolean {
  const leading = new Set(asking);
  for (const line of leading) {
    const names = functionsOn(line, measured);
    if (names.length === 0) return true;
    const mentions = ({ text }: SourceLine): boolean =>
      names.some((name) => text.includes(name) && text.split(/[^\w.]+/).includes(name));
    for (const caller of all.filter(mentions)) leading.add(caller);
  }
  return false;
}

function isNeverAsked(root: string, hints: SourceHints, measured: Measured): boolean {
  const all = hints.files.filter(isUnderR).flatMap((file) => codeLines(root, file));
  const asking = all.filter(({ text }) => ASKS_ABOUT_COVR.test(text));
  const hasRun = (line: SourceLine): boolean =>
    spansOn(line, measured).some(({ hits }) => hits > 0);
  return !asking.some(hasRun) && !mayRunUncounted(asking, all, measured);
}

/** The files that ask about covr, without the package's own if no test has reached the question. */
export function askingFiles(root: string, hints: SourceHints, measured?: Measured): string[] {
  const { awareOfCovr } = hints;
  const isUnasked = measured && awareOfCovr.some(isUnderR) && isNeverAsked(root, hints, measured);
  return isUnasked ? awareOfCovr.filter((file) => !isUnderR(file)) : awareOfCovr;
}
