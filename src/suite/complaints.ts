// Turns what the probe saw into the problems that the user reads.
import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { structuredPatch } from 'diff';
import { extraPackagesLine } from '../plan/plan.js';
import { cleanText } from '../text/clean.js';
import type { Complaint } from './events.js';
import { acceptedName } from './snapshots.js';

const DIFF_TIME_MS = 2000;
const LARGEST_DIFFED = 2 ** 20;

function textDiff(before: string, after: string): string {
  const patch = structuredPatch('', '', `${before}\n`, `${after}\n`, '', '', {
    context: 2,
    timeout: DIFF_TIME_MS,
  });
  const signed = (sign: string, text: string): string => text.replace(/^/gm, sign);
  return (
    patch?.hunks.map(({ lines }) => lines.join('\n')).join('\n…\n') ??
    `${signed('-', before)}\n${signed('+', after)}`
  );
}

function fileDiff(newPath: string): string {
  const [before, after] = [acceptedName(newPath), newPath].map((path) => {
    const bytes =
      (statSync(path, { throwIfNoEntry: false })?.size ?? Infinity) < LARGEST_DIFFED
        ? readFileSync(path)
        : undefined;
    return bytes && isUtf8(bytes) && !bytes.includes(0) ? bytes.toString().trimEnd() : undefined;
  });
  const name = basename(acceptedName(newPath));
  return before === undefined || after === undefined
    ? `${name} is binary or too large to show.`
    : `In ${name}:\n${textDiff(before, after)}`;
}

export function fullMessage(event: Complaint, prefix: string): string {
  const { deeper, file, line } = event.place ?? {};
  const absent = /there is no package called .([\w.]+)./.exec(event.message)?.[1];
  return cleanText(
    [
      event.message.trimEnd() || '(no message)',
      event.expected !== undefined && textDiff(event.expected, event.actual ?? ''),
      event.snapshot !== undefined && fileDiff(event.snapshot),
      deeper?.file &&
        (deeper.file !== file || deeper.line !== line) &&
        `Raised at ${prefix}${deeper.file}:${String(deeper.line)}.`,
      absent &&
        `Install ${absent} first: list it in DESCRIPTION, or give setup-r-dependencies ${extraPackagesLine([absent])}.`,
    ]
      .filter(Boolean)
      .join('\n'),
  );
}
