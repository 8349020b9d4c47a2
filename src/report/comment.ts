// The one comment of a workflow: a section for each job, between markers that only we can
// write.
import { createHash } from 'node:crypto';
import * as v from 'valibot';
import { compareText, groupsOf, sum, unique } from '../shared/collections.js';
import { plural } from '../shared/text/words.js';
import { markdownCode } from './escape.js';
import { STATUS_MARKS } from './markdown.js';

const MARKER_VERSION = 1;
const COMMENT_LENGTH = 65_000;
const SECTION_LENGTH = 24_000;
/** Allowances for what stands around the bodies: markers, headings and footers. */
const COMMENT_FRAME = 2000;
const SECTION_FRAME = 1000;
const SHOWN_COMMITS = 2;
const SHORTENED = "Shortened to make room for other jobs. The details are in this job's summary.";
const RANKS = ['failed', 'attention', 'passed'] as const;
const VERBS = { failed: 'failed', attention: 'passed with something to look at', passed: 'passed' };

const labelSchema = v.object({
  name: v.string(),
  commit: v.pipe(v.string(), v.regex(/^\w*$/)),
  order: v.array(v.number()),
  status: v.picklist(RANKS),
  /** Markdown, as is the body. */
  headline: v.string(),
  url: v.string(),
});

type Label = v.InferOutput<typeof labelSchema>;
export type Section = Label & { body: string };

const workflowId = (workflow: string): string =>
  createHash('sha256').update(workflow).digest('hex').slice(0, 16);

export const MARKER_START = `<!-- r-test-action:comment v${MARKER_VERSION} `;

export const commentMarker = (workflow: string): string =>
  `${MARKER_START}${workflowId(workflow)} -->`;

const SECTION_START = '<!-- r-test-action:section ';
const BODY_START = '<!-- r-test-action:body -->';
const BODY_END = '<!-- r-test-action:end -->';

function sectionMarker(label: Label): string {
  const encoded = Buffer.from(JSON.stringify(label)).toString('base64');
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

export function compareOrder(a: Pick<Section, 'order'>, b: Pick<Section, 'order'>): number {
  const differences = a.order.map((value, index) => value - (b.order[index] ?? 0));
  return differences.find((difference) => difference !== 0) ?? 0;
}

/** Of two from one run, the second stands. */
const newer = (first: Section, second: Section): Section =>
  compareOrder(second, first) >= 0 ? second : first;

/** The newest section of each job, of the newest commits, the most urgent first. */
function currentSections(sections: Section[]): Section[] {
  const ofEachJob = groupsOf(sections, ({ name }) => name).map((same) => same.reduce(newer));
  const newestFirst = ofEachJob.toSorted((a, b) => compareOrder(b, a));
  const commits = unique(newestFirst.map(({ commit }) => commit)).slice(0, SHOWN_COMMITS);
  const shown = ofEachJob.filter(({ commit }) => commits.includes(commit));
  return shown.sort(
    (a, b) =>
      commits.indexOf(a.commit) - commits.indexOf(b.commit) ||
      RANKS.indexOf(a.status) - RANKS.indexOf(b.status) ||
      compareText(a.name, b.name),
  );
}

function sectionParagraphs(label: Label, body: string, latest: string, isAlone: boolean): string[] {
  const name = markdownCode(label.name);
  const commit = markdownCode(label.commit.slice(0, 7));
  if (label.commit !== latest) {
    return [`⏳ ${name} has not reported on this commit. At ${commit}: ${label.headline}`];
  }

  const markedBody = [BODY_START, body, BODY_END];
  const origin = `${commit} · [Job summary](${label.url})`;
  if (isAlone) return [`### ${label.headline}`, ...markedBody, `<sub>${name} at ${origin}</sub>`];

  const heading = `#### ${name} ${label.headline}`;
  if (body === '') return [heading];
  const details = [...markedBody, `<sub>${origin}</sub>`];
  if (label.status !== 'passed') return [heading, ...details];
  return [heading, '<details><summary>More</summary>', ...details, '</details>'];
}

function overallHeading(sections: Section[]): string {
  const worst = sections[0]?.status ?? 'passed';
  const count = sections.filter(({ status }) => status === worst).length;
  return `### ${STATUS_MARKS[worst]} ${count} of ${plural(sections.length, 'job')} ${VERBS[worst]}`;
}

function writeComment(workflow: string, sections: Section[], leftOut: number): string {
  const latest = sections[0]?.commit ?? '';
  const fresh = sections.filter(({ commit }) => commit === latest);
  const paragraphs = [commentMarker(workflow)];
  if (fresh.length > 1) paragraphs.push(overallHeading(fresh));
  for (const { body, ...label } of sections) {
    paragraphs.push(sectionMarker(label));
    paragraphs.push(...sectionParagraphs(label, body, latest, fresh.length === 1));
  }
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
  workflow: string,
  existing: Section[],
  label: Label,
  bodyWithin: (length: number) => string,
): string {
  const others = existing.filter(({ name }) => name !== label.name);
  const own = { ...label, body: bodyWithin(roomBeside(others)) };
  const all = currentSections([...existing, own]);

  let shown = all;
  let comment = writeComment(workflow, shown, 0);
  while (comment.length > COMMENT_LENGTH) {
    shown = shrink(shown);
    comment = writeComment(workflow, shown, all.length - shown.length);
  }
  return comment;
}
