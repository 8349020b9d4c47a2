// report.html: one file that holds all that it needs.
import { createHash } from 'node:crypto';
import type { Run } from '../../shared/model.js';
import { plural } from '../../shared/text/words.js';
import { contentOf } from '../blocks/content.js';
import type { Detail } from '../document.js';
import { headline } from '../headline.js';
import { STATUS_MARKS } from '../markdown.js';
import type { Report } from '../report.js';
import { HtmlWriter } from './blocks.js';
import { SOURCES_ID } from './data.js';
import { filesSection, timeSection } from './figures.js';
import { type Content, Html, inertJson, tags } from './html.js';
import { filesOnPage, pageSources, type Texts } from './sources.js';

export interface Assets {
  script: string;
  style: string;
}

const DETAIL: Detail = {
  items: 100,
  unfolded: 20,
  messageLines: 80,
  messageLength: 4000,
  elsewhere: '`report.json`',
  hasContext: true,
  hasTimeSection: true,
};
const NO_CHECKOUT = 'The source is left out, because the tested commit was not checked out here.';

/** The browser itself then refuses any other script, and any request. */
function policyFor(script: string): string {
  const hash = createHash('sha256').update(script).digest('base64');
  const fixed = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";
  return `${fixed}; script-src 'sha256-${hash}'`;
}

function omission(report: Report, texts: Texts | undefined, linked: Set<string>): Content {
  if (!texts) return filesOnPage(report).length > 0 ? tags`<p>ℹ️ ${NO_CHECKOUT}</p>` : undefined;
  const count = texts.size - linked.size;
  if (count === 0) return undefined;
  return tags`<p>ℹ️ The source of ${plural(count, 'file')} is left out, for lack of room.</p>`;
}

/** What was tested, and what it was compared with. */
function subjectOf({ name, commits, hasUncommittedEdits }: Run): string {
  const [head, base] = [commits.head, commits.base].map((commit) => commit?.slice(0, 7));
  if (head === undefined) return name;
  if (base === undefined) return `${name} at ${head}`;
  if (commits.head === commits.base) {
    if (hasUncommittedEdits) return `${name}: uncommitted changes, against ${base}`;
    return `${name} at ${head}, which is also the base`;
  }
  const edits = hasUncommittedEdits ? ' with uncommitted changes' : '';
  return `${name} at ${head}${edits}, against ${base}`;
}

/** `texts` is undefined without a checkout. */
export function pageOf(report: Report, texts: Texts | undefined, assets: Assets): string {
  const known: Texts = new Map();
  for (const file of filesOnPage(report)) {
    const text = texts?.get(file);
    if (text !== undefined) known.set(file, text);
  }
  const sources = pageSources(report, known);
  const linked = new Set(sources.map(({ path }) => path));
  const writer = new HtmlWriter(known, linked);
  const title = `${STATUS_MARKS[report.status]} ${headline(report)}`;
  const script = assets.script.replace(/<(?=\/script|!--)/gi, '\\x3c');

  return tags`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policyFor(script)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${title}</title>
<style>${new Html(assets.style)}</style>
</head>
<body>
<header class="${report.status}">
  <h1>${title}</h1>
  <p>${subjectOf(report.run)}</p>
</header>
<main id="overview">
  ${writer.blocks(contentOf(report, DETAIL))}
  ${omission(report, texts && known, linked)}
  ${filesSection(report, writer)}
  ${timeSection(report, writer)}
</main>
<main id="source" hidden></main>
<script type="application/json" id="${SOURCES_ID}">${inertJson(sources)}</script>
<script type="module">${new Html(script)}</script>
</body>
</html>
`.markup;
}
