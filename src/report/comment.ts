// The one comment of a workflow: a section for each job, between markers that only we can
// write.
import { createHash } from 'node:crypto';
import * as v from 'valibot';
import { sum } from '../shared/collections.js';
import { plural, shorten } from '../shared/text/words.js';
import { markdownCode } from './escape.js';
import { STATUS_MARKS } from './markdown.js';
import {
  type Label,
  labelSchema,
  resultOf,
  runOf,
  type Section,
  standingSections,
} from './sections.js';

const MARKER_VERSION = 1;
const COMMENT_LENGTH = 65_000;
const SECTION_LENGTH = 24_000;
/** Allowances for what stands around the bodies: markers, headings and footers. */
const COMMENT_FRAME = 2000;
const SECTION_FRAME = 1000;
const LONGEST_NOTE = 10_000;
const OUTDATED = '### ⏳ No job has reported on';
const SHORTENED = "Shortened to make room for other jobs. The details are in this job's summary.";
const VERBS = { failed: 'failed', attention: 'passed with something to look at', passed: 'passed' };

interface CommentSetting {
  workflow: string;
  /** The pull request's head, if it is known. */
  head?: string;
  /** The room that a maintainer's note takes. */
  noteLength?: number;
}

const workflowId = (workflow: string): string =>
  createHash('sha256').update(workflow).digest('hex').slice(0, 16);

const MARKER_START = `<!-- r-test-action:comment v${MARKER_VERSION} `;

export const commentMarker = (workflow: string): string =>
  `${MARKER_START}${workflowId(workflow)} -->`;

/** Our text, and what a maintainer has typed above it. Undefined if ours is absent or quoted. */
export function splitAtMarker(body: string): { note: string; text: string } | undefined {
  const start = body.indexOf(MARKER_START);
  if (start < 0) return undefined;
  const above = body.slice(0, start);
  const isQuoted = above.slice(above.lastIndexOf('\n') + 1).startsWith('>');
  return isQuoted
    ? undefined
    : { note: shorten(above, LONGEST_NOTE, '…\n\n'), text: body.slice(start) };
}

const SECTION_START = '<!-- r-test-action:section ';
const BODY_START = '<!-- r-test-action:body -->';
const BODY_END = '<!-- r-test-action:end -->';

function sectionMarker(label: Label): string {
  // With its fields in one order, so that a comment that says the same needs no write.
  const json = JSON.stringify(label, Object.keys(labelSchema.entries));
  const encoded = Buffer.from(json).toString('base64');
  return `${SECTION_START}${encoded} -->`;
}

function readLabel(encoded: string): Label | undefined {
  try {
    const json = Buffer.from(encoded, 'base64').toString();
    return v.parse(labelSchema, JSON.parse(json));
  } catch {
    // Someone has edited it. Its job will write it again.
    return undefined;
  }
}

function readBody(section: string): string {
  const [, fromStart = ''] = section.split(BODY_START);
  const [body = ''] = fromStart.split(BODY_END);
  return body.trim();
}

export function readSections(comment: string): Section[] {
  const [, ...texts] = comment.replaceAll('\r\n', '\n').split(SECTION_START);
  return texts.flatMap((text) => {
    const label = readLabel(text.slice(0, text.indexOf(' ')));
    return label ? [{ ...label, body: readBody(text) }] : [];
  });
}

export function holdsSectionsOf(comment: string, other: string): boolean {
  const held = new Set(readSections(comment).map(resultOf));
  return readSections(other).every((section) => held.has(resultOf(section)));
}

export function isMarkedOutdated(comment: string): boolean {
  const [top = ''] = comment.split(SECTION_START);
  return top.includes(OUTDATED);
}

const shortCommit = (commit: string): string => markdownCode(commit.slice(0, 7));

function awaitedLine({ name, commit, headline }: Label, latestCommit: string): string {
  const what = commit === latestCommit ? 'in this run' : 'on this commit';
  return `⏳ ${markdownCode(name)} has not reported ${what}. At ${shortCommit(commit)}: ${headline}`;
}

function sectionParagraphs(label: Label, body: string, isAlone: boolean): string[] {
  const name = markdownCode(label.name);
  const commit = shortCommit(label.commit);
  const markedBody = [BODY_START, body, BODY_END];
  const origin = `${commit} · [Job summary](${label.url})`;
  if (isAlone) return [`### ${label.headline}`, ...markedBody, `<sub>${name} at ${origin}</sub>`];

  const heading = `#### ${name} ${label.headline}`;
  if (body === '') return [heading];
  const details = [...markedBody, `<sub>${origin}</sub>`];
  if (label.status !== 'passed' || label.isOpen) return [heading, ...details];
  return [heading, '<details><summary>More</summary>', ...details, '</details>'];
}

/** Never green while a job is awaited, whose result may be one that another write has undone. */
function overallHeading(
  fresh: Section[],
  awaited: number,
  latestCommit: string,
): string | undefined {
  const worst = fresh[0]?.status;
  if (worst === undefined) return `${OUTDATED} ${shortCommit(latestCommit)}`;
  const isOpen = awaited > 0 && worst !== 'failed';
  if (fresh.length === 1 && !isOpen) return undefined;
  const count = fresh.filter(({ status }) => status === worst).length;
  const tally = `${count} of ${plural(fresh.length + awaited, 'job')} ${VERBS[worst]}`;
  if (!isOpen) return `### ${STATUS_MARKS[worst]} ${tally}`;
  return `### ⏳ ${tally}, and ${awaited} ${awaited === 1 ? 'has' : 'have'} not reported`;
}

/** `newHead` is a commit that has come after all of the results. */
function writeComment(
  workflow: string,
  all: Section[],
  shown: Section[],
  newHead?: string,
): string {
  const [newest] = all;
  const latestCommit = newHead ?? newest?.commit ?? '';
  const latestRun = newHead === undefined ? newest && runOf(newest) : undefined;
  const fresh = all.filter((section) => runOf(section) === latestRun);
  const heading = overallHeading(fresh, all.length - fresh.length, latestCommit);
  const paragraphs = [commentMarker(workflow)];
  if (heading !== undefined) paragraphs.push(heading);
  for (const { body, ...label } of shown) {
    paragraphs.push(sectionMarker(label));
    if (runOf(label) !== latestRun) paragraphs.push(awaitedLine(label, latestCommit));
    else paragraphs.push(...sectionParagraphs(label, body, heading === undefined));
  }
  const leftOut = all.length - shown.length;
  if (leftOut > 0) {
    paragraphs.push(`There is no room for ${plural(leftOut, 'more job')}; see the job summaries.`);
  }
  return paragraphs.join('\n\n');
}

/** What the other jobs have left, but at least a fair share. */
function roomBeside(others: Section[]): number {
  const taken = sum(others.map(({ body }) => body.length + SECTION_FRAME));
  const free = COMMENT_LENGTH - taken - COMMENT_FRAME;
  const fairShare = COMMENT_LENGTH / (others.length + 2) - SECTION_FRAME;
  return Math.min(SECTION_LENGTH, Math.max(free, fairShare));
}

/** The least urgent section gives way first: its details, then its last line, then its place. */
function shrink(sections: Section[]): Section[] {
  const withBody = (changed: Section, body: string): Section[] =>
    sections.map((section) => (section === changed ? { ...section, body } : section));

  const detailed = sections.findLast(({ body }) => body.length > SHORTENED.length);
  if (detailed) return withBody(detailed, SHORTENED);
  const brief = sections.findLast(({ body }) => body !== '');
  if (brief) return withBody(brief, '');
  return sections.slice(0, -1);
}

/** The comment with this job's section in it, unless a newer run has written that already. */
export function withSection(
  { workflow, head, noteLength = 0 }: CommentSetting,
  existing: Section[],
  label: Label,
  bodyWithin: (length: number) => string,
): string {
  const withOwn = (body: string): Section[] => standingSections([...existing, { ...label, body }]);
  const others = withOwn('').filter((section) => resultOf(section) !== resultOf(label));
  const all = withOwn(bodyWithin(roomBeside(others)));
  // GitHub's answer may lag, so a head that has results is no news.
  const isTested = [...existing, label].some(({ commit }) => commit === head);
  const newHead = isTested ? undefined : head;

  let shown = all;
  let comment = writeComment(workflow, all, shown, newHead);
  while (comment.length > COMMENT_LENGTH - noteLength) {
    shown = shrink(shown);
    comment = writeComment(workflow, all, shown, newHead);
  }
  return comment;
}
