// Turns what the probe saw into the messages that the user reads.
import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { structuredPatch } from 'diff';
import { extraPackagesLine } from '../../plan/plan.js';
import { cleanText } from '../../text/clean.js';
import type { ProbeProblem, ProbePlace } from './events.js';
import { acceptedName } from '../snapshots.js';

const DIFF_OPTIONS = { context: 2, timeout: 2000 };
const LARGEST_DIFFED = 2 ** 20;

function textDiff(before: string, after: string): string {
  const patch = structuredPatch('', '', `${before}\n`, `${after}\n`, '', '', DIFF_OPTIONS);
  if (patch) return patch.hunks.map(({ lines }) => lines.join('\n')).join('\n…\n');
  // The diff ran out of time.
  return `${before.replace(/^/gm, '-')}\n${after.replace(/^/gm, '+')}`;
}

function showableText(path: string): string | undefined {
  const size = statSync(path, { throwIfNoEntry: false })?.size ?? Infinity;
  if (size >= LARGEST_DIFFED) return undefined;
  const bytes = readFileSync(path);
  return isUtf8(bytes) && !bytes.includes(0) ? bytes.toString().trimEnd() : undefined;
}

function fileDiff(newPath: string): string {
  const name = basename(acceptedName(newPath));
  const before = showableText(acceptedName(newPath));
  const after = showableText(newPath);
  if (before === undefined || after === undefined) return `${name} is binary or too large to show.`;
  return `In ${name}:\n${textDiff(before, after)}`;
}

function deeperPlace({ file, line, deeper }: ProbePlace, prefix: string): string | undefined {
  if (!deeper?.file || (deeper.file === file && deeper.line === line)) return undefined;
  return `Raised at ${prefix}${deeper.file}:${String(deeper.line)}.`;
}

function installAdvice(message: string): string | undefined {
  const absent = /there is no package called .([\w.]+)./.exec(message)?.[1];
  if (absent === undefined) return undefined;
  return (
    `Install ${absent} first: list it in DESCRIPTION, ` +
    `or give setup-r-dependencies ${extraPackagesLine([absent])}.`
  );
}

export function fullMessage(problem: ProbeProblem, prefix: string): string {
  const { message, place = {}, expected, actual = '', snapshot } = problem;
  const parts = [
    message.trimEnd() || '(no message)',
    expected === undefined ? undefined : textDiff(expected, actual),
    snapshot === undefined ? undefined : fileDiff(snapshot),
    deeperPlace(place, prefix),
    installAdvice(message),
  ];
  return cleanText(parts.filter(Boolean).join('\n'));
}
