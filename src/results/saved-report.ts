// A report.json, which a fork may have written.
import { existsSync, lstatSync, readFileSync } from 'node:fs';
import * as v from 'valibot';
import { FORMAT_VERSION, type Run, runSchema } from '../model.js';
import { cleanText } from '../text/clean.js';
import { maskFields } from '../text/secrets.js';
import { number, quote, shorten } from '../text/words.js';
import { messageOf, UserError } from '../user-error.js';
import { decode } from './log-lines.js';

const LARGEST_REPORT = 64 * 1024 * 1024;
const DEEPEST = 20;
const MOST_VALUES = 8_000_000;

/** Checked before parsing, since a small file of brackets can take a great deal of memory. */
function isModest(text: string): boolean {
  let [depth, values, inString] = [0, 0, false];
  for (let index = 0; index < text.length && depth <= DEEPEST; index++) {
    const character = text[index];
    if (character === '"') inString = !inString;
    else if (inString) index += Number(character === '\\');
    else if (character === '[' || character === '{') [depth, values] = [depth + 1, values + 1];
    else if (character === ']' || character === '}') depth--;
    else if (character === ',') values++;
  }
  return depth <= DEEPEST && values <= MOST_VALUES;
}

export function parseReport(bytes: Buffer, source: string): Run {
  const refuse = (problem: string, remedy = 'Upload `report-dir` whole and unchanged.'): never => {
    throw new UserError(`${quote(source)} cannot be used: ${problem}. ${remedy}`);
  };
  const text = decode(bytes);
  if (!isModest(text))
    refuse(
      `it is nested more than ${DEEPEST} deep, or has more than ${number(MOST_VALUES)} values`,
    );
  let data: unknown;
  try {
    data = JSON.parse(text);
  } catch (error) {
    refuse(`it is cut off or is not JSON (${shorten(cleanText(messageOf(error)), 100)})`);
  }
  const { version } = Object(data) as { version?: unknown };
  if (typeof version === 'number' && version > FORMAT_VERSION)
    refuse(`its format is version ${version}`, 'Use the same release of the action in both steps.');
  const checked = v.safeParse(runSchema, data, { abortEarly: true });
  if (!checked.success)
    return refuse(
      `${quote(v.getDotPath(checked.issues[0]) ?? 'its top level')} is not what a report of this action has`,
    );
  const { head, errors } = checked.output;
  if (
    head.groups.length + head.tests.length + head.problems.length + errors.length === 0 &&
    !checked.output.shard
  )
    refuse('it holds no results');
  return maskFields(checked.output, cleanText);
}

/** A link is not followed: an artifact could point one at any file of the runner. */
export function readBounded(path: string): Buffer | undefined {
  const stats = existsSync(path) ? lstatSync(path) : undefined;
  return stats?.isFile() && stats.size <= LARGEST_REPORT ? readFileSync(path) : undefined;
}

export function readReport(path: string, source: string): Run {
  const bytes = readBounded(path);
  if (!bytes)
    throw new UserError(
      `${quote(source)} is a link, or is larger than ${LARGEST_REPORT / 2 ** 20} MB. Give \`results\` the file that the action wrote.`,
    );
  return parseReport(bytes, source);
}
