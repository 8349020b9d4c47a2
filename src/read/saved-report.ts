// A report.json, which a fork may have written.
import { existsSync, lstatSync, readFileSync } from 'node:fs';
import * as v from 'valibot';
import { FORMAT_VERSION, type Run, runSchema } from '../shared/model.js';
import { cleanText } from '../shared/text/clean.js';
import { maskFields } from '../shared/text/secrets.js';
import { number, quote, shorten } from '../shared/text/words.js';
import { messageOf, UserError } from '../shared/user-error.js';
import { decode } from './encoding.js';

const LARGEST_REPORT = 64 * 1024 * 1024;
const DEEPEST = 20;
const MOST_VALUES = 8_000_000;

/** Checked before parsing, since a small file of brackets can take a great deal of memory. */
function isModest(text: string): boolean {
  let depth = 0;
  let values = 0;
  let inString = false;
  for (let index = 0; index < text.length && depth <= DEEPEST; index++) {
    const character = text[index];
    if (character === '"') {
      inString = !inString;
    } else if (inString) {
      if (character === '\\') index++;
    } else if (character === '[' || character === '{') {
      depth++;
      values++;
    } else if (character === ']' || character === '}') {
      depth--;
    } else if (character === ',') {
      values++;
    }
  }
  return depth <= DEEPEST && values <= MOST_VALUES;
}

function refuse(
  source: string,
  problem: string,
  remedy = 'Upload `report-dir` whole and unchanged.',
): never {
  throw new UserError(`${quote(source)} cannot be used: ${problem}. ${remedy}`);
}

function parseJson(text: string, source: string): unknown {
  if (!isModest(text)) {
    const tooDeep = `it is nested more than ${DEEPEST} deep`;
    refuse(source, `${tooDeep}, or has more than ${number(MOST_VALUES)} values`);
  }
  try {
    return JSON.parse(text);
  } catch (error) {
    const detail = shorten(cleanText(messageOf(error)), 100);
    refuse(source, `it is cut off or is not JSON (${detail})`);
  }
}

function toRun(data: unknown, source: string): Run {
  const { version } = Object(data) as { version?: unknown };
  if (typeof version === 'number' && version > FORMAT_VERSION) {
    const remedy = 'Use the same release of the action in both steps.';
    refuse(source, `its format is version ${version}`, remedy);
  }
  const checked = v.safeParse(runSchema, data, { abortEarly: true });
  if (checked.success) return checked.output;
  const field = v.getDotPath(checked.issues[0]) ?? 'its top level';
  refuse(source, `${quote(field)} is not what a report of this action has`);
}

function hasResults({ head, errors }: Run): boolean {
  return head.groups.length + head.tests.length + head.problems.length + errors.length > 0;
}

export function parseReport(bytes: Buffer, source: string): Run {
  const data = parseJson(decode(bytes), source);
  const run = toRun(data, source);
  // A shard may have been given nothing to run.
  if (!hasResults(run) && !run.shard) refuse(source, 'it holds no results');
  return maskFields(run, cleanText);
}

/** A link is not followed: an artifact could point one at any file of the runner. */
export function readBounded(path: string): Buffer | undefined {
  if (!existsSync(path)) return undefined;
  const stats = lstatSync(path);
  return stats.isFile() && stats.size <= LARGEST_REPORT ? readFileSync(path) : undefined;
}

export function readReport(path: string, source: string): Run {
  const bytes = readBounded(path);
  if (bytes) return parseReport(bytes, source);
  throw new UserError(
    `${quote(source)} is a link, or is larger than ${LARGEST_REPORT / 2 ** 20} MB. ` +
      'Give `results` the file that the action wrote.',
  );
}
