// Turns what the probe saw into the messages that the user reads.
import { isUtf8 } from 'node:buffer';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { structuredPatch } from 'diff';
import { acceptedName } from '../../../input/checkout/snapshots.js';
import type { Packages } from '../../../input/plan/inspection.js';
import { howToInstall } from '../../../input/plan/plan.js';
import type { Problem } from '../../../shared/model.js';
import { cleanLine, cleanText } from '../../../shared/text/clean.js';
import type { Mask } from '../../../shared/text/secrets.js';
import { lastLines, shorten } from '../../../shared/text/words.js';
import type { ProbePlace, ProbeProblem } from './events.js';

const DIFF_OPTIONS = { context: 2, timeout: 2000 };
const LARGEST_DIFFED = 2 ** 20;
const PRINTED_LINES = 15;
const LONGEST_CALL = 100;
const CUT_OFF = '\n[The rest is left out.]';
const ONLY_LINE_ENDS =
  'Only the line ends differ: CRLF in one version, and LF in the other. To keep git from ' +
  'converting the snapshot, mark it `-text` in `.gitattributes`.';
// The new snapshots are in a copy that is gone by then, so only `snapshots.patch` can accept them.
const ACCEPTING_ADVICE =
  /^.{0,200}(snapshot_(accept|review|download_gh)\(|Download and unzip (run )?artifact|Copy 'tests\/testthat\/_snaps).*$\n?/gm;

export interface MessageSetting {
  source: { prefix: string };
  inspection: Packages;
}

/** Git may have checked the saved text out with CRLF, which is no change to any one line. */
function textDiff(saved: string, made: string): string {
  const before = saved.replaceAll('\r\n', '\n');
  const after = made.replaceAll('\r\n', '\n');
  if (before === after && saved !== made) return ONLY_LINE_ENDS;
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

/** Two failures differ if the new files do, also where those cannot be shown. */
function unshownFile(name: string, newPath: string): string {
  const content = existsSync(newPath) ? readFileSync(newPath) : '';
  const checksum = createHash('sha256').update(content).digest('hex').slice(0, 12);
  return `${name} is binary or too large to show. Its new version has the checksum ${checksum}.`;
}

function fileDiff(newPath: string): string {
  const name = basename(acceptedName(newPath));
  const before = showableText(acceptedName(newPath));
  const after = showableText(newPath);
  if (before === undefined || after === undefined) return unshownFile(name, newPath);
  return `In ${name}:\n${textDiff(before, after)}`;
}

function deeperPlace({ file, line, deeper }: ProbePlace, prefix: string): string | undefined {
  if (!deeper?.file || (deeper.file === file && deeper.line === line)) return undefined;
  const where = deeper.isOnlyFunction ? 'in the function at' : 'at';
  return `Raised ${where} ${prefix}${deeper.file}:${String(deeper.line)}.`;
}

/** The error is known to come from a file under `R/`, and not from a test or its helper. */
export const namesPlaceInCode = (message: string): boolean =>
  /^Raised (at|in the function at) (.*\/)?R\//m.test(message);

function installAdvice(message: string, packages: Packages): string | undefined {
  const absent = /there is no package called .([\w.]+)./.exec(message)?.[1];
  if (absent === undefined) return undefined;
  return `Install ${absent} first: ${howToInstall([absent], packages)}.`;
}

/** `output` is what a script printed before it stopped. */
export function fullMessage(
  problem: ProbeProblem,
  { source, inspection }: MessageSetting,
  output?: string,
): string {
  const { message, place = {}, expected, actual = '', snapshot } = problem;
  const parts = [
    message.replace(ACCEPTING_ADVICE, '').trimEnd() || '(no message)',
    expected === undefined ? undefined : textDiff(expected, actual),
    snapshot === undefined ? undefined : fileDiff(snapshot),
    output && `The last output:\n${output}`,
    deeperPlace(place, source.prefix),
    installAdvice(message, inspection),
  ];
  return cleanText(parts.filter(Boolean).join('\n'));
}

export type FailureContext = Pick<Problem, 'printed' | 'backtrace'>;

/** Secrets are masked first, since half of one would no longer be found. */
export function contextOf({ printed = '', calls }: ProbeProblem, mask: Mask): FailureContext {
  const lines = mask(printed).split('\n').map(cleanLine);
  const text = lastLines(lines.join('\n'), PRINTED_LINES).replace(/^\s*\n/, '');
  return {
    printed: text || undefined,
    backtrace: calls?.map((call) => shorten(mask(cleanText(call)), LONGEST_CALL)),
  };
}

/** These depend on where the code lies and on DESCRIPTION, and are no part of the failure. */
export const withoutOurAdditions = (message: string): string =>
  message.replace(/\n(Raised (at|in the function at) .*|Install \S+ first: .*)\.$/gm, '');

/** Here, or already by the probe, which marks it in the same way. */
export const cutOff = (message: string, room: number): string => shorten(message, room, CUT_OFF);

// waldo shows only the start of a long difference.
const CUT_OFF_BY_WALDO = /\band \d+ more( differences)? ?\.\.\./i;

export const isCutOff = (message: string): boolean =>
  message.includes(CUT_OFF) || CUT_OFF_BY_WALDO.test(message);
