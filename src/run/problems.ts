// Turns what the probe saw into the problems that the user reads.
import { structuredPatch } from 'diff';
import { extraPackagesLine } from '../plan/plan.js';
import { cleanText } from '../text/clean.js';
import type { ProbePlace } from './events.js';

const DIFF_TIME_MS = 2000;

export function textDiff(before: string, after: string): string {
  const patch = structuredPatch('', '', `${before}\n`, `${after}\n`, '', '', { context: 2, timeout: DIFF_TIME_MS });
  const signed = (sign: string, text: string): string => text.replace(/^/gm, sign);
  return patch?.hunks.map(({ lines }) => lines.join('\n')).join('\n…\n') ?? `${signed('-', before)}\n${signed('+', after)}`;
}

export function fullMessage(event: { message: string; place?: ProbePlace; expected?: string; actual?: string }, prefix: string): string {
  const { deeper, file, line } = event.place ?? {};
  const absent = /there is no package called .([\w.]+)./.exec(event.message)?.[1];
  return cleanText([
    event.message.trimEnd() || '(no message)',
    event.expected !== undefined && textDiff(event.expected, event.actual ?? ''),
    deeper?.file && (deeper.file !== file || deeper.line !== line) && `Raised at ${prefix}${deeper.file}:${String(deeper.line)}.`,
    absent && `Install ${absent} first: list it in DESCRIPTION, or give setup-r-dependencies ${extraPackagesLine([absent])}.`,
  ].filter(Boolean).join('\n'));
}
