// The one comment of a workflow: a section for each job, between markers that only we can write.
import { createHash } from 'node:crypto';
import * as v from 'valibot';
import { compareText, groupBy, sum } from '../collections.js';
import { plural } from '../text/words.js';
import { markdownCode } from './escape.js';
import { STATUS_MARKS } from './markdown.js';

const MARKER_VERSION = 1;
const COMMENT_LENGTH = 65_000;
const SECTION_LENGTH = 24_000;
const SHORTENED = "Shortened to make room for other jobs. The details are in this job's summary.";
const RANKS = ['failed', 'attention', 'passed'] as const;

const labelSchema = v.object({
  name: v.string(),
  commit: v.pipe(v.string(), v.regex(/^\w*$/)),
  order: v.array(v.number()),
  status: v.picklist(RANKS),
  /** Markdown, as is the body. */
  headline: v.string(),
  url: v.string(),
});

export type Section = v.InferOutput<typeof labelSchema> & { body: string };

const workflowId = (workflow: string): string =>
  createHash('sha256').update(workflow).digest('hex').slice(0, 16);

export const commentMarker = (workflow: string): string =>
  `<!-- r-test-action:comment v${MARKER_VERSION} ${workflowId(workflow)} -->`;

const BODY_START = '<!-- r-test-action:body -->';
const BODY_END = '<!-- r-test-action:end -->';

export function readSections(comment: string): Section[] {
  return comment
    .replaceAll('\r\n', '\n')
    .split('<!-- r-test-action:section ')
    .slice(1)
    .flatMap((text) => {
      try {
        const label = v.parse(
          labelSchema,
          JSON.parse(Buffer.from(text.slice(0, text.indexOf(' ')), 'base64').toString()),
        );
        return [{ ...label, body: text.split(BODY_START)[1]?.split(BODY_END)[0]?.trim() ?? '' }];
      } catch {
        // Someone has edited it. Its job will write it again.
        return [];
      }
    });
}

export const compareOrder = (a: Pick<Section, 'order'>, b: Pick<Section, 'order'>): number =>
  a.order
    .map((value, index) => value - (b.order[index] ?? 0))
    .find((difference) => difference !== 0) ?? 0;

/** The newest section of each job, of the newest two commits. Of two from one run, the later in `sections` stands. */
function current(sections: Section[]): Section[] {
  const newest = [...groupBy(sections, ({ name }) => name).values()].map((same) =>
    same.reduce((a, b) => (compareOrder(b, a) >= 0 ? b : a)),
  );
  const commits = [
    ...new Set(newest.toSorted((a, b) => compareOrder(b, a)).map(({ commit }) => commit)),
  ].slice(0, 2);
  return newest
    .filter(({ commit }) => commits.includes(commit))
    .sort(
      (a, b) =>
        commits.indexOf(a.commit) - commits.indexOf(b.commit) ||
        RANKS.indexOf(a.status) - RANKS.indexOf(b.status) ||
        compareText(a.name, b.name),
    );
}

function writeSection({ body, ...label }: Section, latest: string, alone: boolean): string {
  const marker = `<!-- r-test-action:section ${Buffer.from(JSON.stringify(label)).toString('base64')} -->`;
  const [name, commit] = [markdownCode(label.name), markdownCode(label.commit.slice(0, 7))];
  if (label.commit !== latest)
    return `${marker}\n\n⏳ ${name} has not reported on this commit. At ${commit}: ${label.headline}`;
  const content = `${BODY_START}\n\n${body}\n\n${BODY_END}`;
  const footer = `<sub>${alone ? `${name} at ` : ''}${commit} · [Job summary](${label.url})</sub>`;
  if (alone) return `${marker}\n\n### ${label.headline}\n\n${content}\n\n${footer}`;
  const heading = `${marker}\n\n#### ${name} ${label.headline}`;
  if (body === '') return heading;
  return label.status === 'passed'
    ? `${heading}\n\n<details><summary>More</summary>\n\n${content}\n\n${footer}\n\n</details>`
    : `${heading}\n\n${content}\n\n${footer}`;
}

function writeComment(workflow: string, sections: Section[], leftOut: number): string {
  const latest = sections[0]?.commit ?? '';
  const fresh = sections.filter(({ commit }) => commit === latest);
  const worst = fresh[0]?.status ?? 'passed';
  const verb = {
    failed: 'failed',
    attention: 'passed with something to look at',
    passed: 'passed',
  }[worst];
  const count = fresh.filter(({ status }) => status === worst).length;
  const overall =
    fresh.length > 1
      ? [`### ${STATUS_MARKS[worst]} ${count} of ${plural(fresh.length, 'job')} ${verb}`]
      : [];
  const rest =
    leftOut > 0
      ? [`There is no room for ${plural(leftOut, 'more job')}; see the job summaries.`]
      : [];
  return [
    commentMarker(workflow),
    ...overall,
    ...sections.map((section) => writeSection(section, latest, fresh.length === 1)),
    ...rest,
  ].join('\n\n');
}

/** The comment with this job's section in it, unless a newer run has written that already. */
export function withSection(
  workflow: string,
  existing: Section[],
  label: Omit<Section, 'body'>,
  bodyWithin: (length: number) => string,
): string {
  const others = existing.filter(({ name }) => name !== label.name);
  const free = COMMENT_LENGTH - sum(others.map(({ body }) => body.length + 1000)) - 2000;
  const room = Math.min(
    SECTION_LENGTH,
    Math.max(free, COMMENT_LENGTH / (others.length + 2) - 1000),
  );
  const sections = current([...existing, { ...label, body: bodyWithin(room) }]).map((section) => ({
    ...section,
  }));
  let leftOut = 0;
  for (;;) {
    const text = writeComment(workflow, sections, leftOut);
    if (text.length <= COMMENT_LENGTH) return text;
    // The least urgent section gives way first: its details, then its last line, then its place.
    const yielding =
      sections.findLast(({ body }) => body.length > SHORTENED.length) ??
      sections.findLast(({ body }) => body !== '');
    if (yielding) yielding.body = yielding.body.length > SHORTENED.length ? SHORTENED : '';
    else leftOut += sections.splice(-1).length;
  }
}
