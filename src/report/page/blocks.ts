// A report's blocks as HTML, with places as links into the page's own copy of the source.
import { posix } from 'node:path';
import { lineText, placeText, shorten } from '../../shared/text/words.js';
import type { Block, Inline, Link, Row } from '../document.js';
import { kindOf, type ShownProblem } from '../triage.js';
import { sourceLink } from './data.js';
import { type Content, type Html, tags } from './html.js';
import type { Texts } from './sources.js';

const LINES_BEFORE = 4;
const LINES_AFTER = 2;
const LONGEST_LINE = 300;
const DIFF_CLASSES: Record<string, string | undefined> = { '+': 'added', '-': 'removed' };

function linkText({ place, show, text }: Link): string {
  if (text !== undefined) return text;
  if (show === 'lines') return lineText(place);
  return show === 'file' ? posix.basename(place.file ?? '') : placeText(place);
}

function messageHtml(message: string): Content {
  if (message === '') return undefined;
  const lines = message.split('\n').map((line) => {
    const name = DIFF_CLASSES[line.charAt(0)];
    return name ? tags`<span class="${name}">${line}</span>\n` : `${line}\n`;
  });
  return tags`<pre class="message">${lines}</pre>`;
}

export class HtmlWriter {
  /** `linked` are the files whose source the page holds. */
  constructor(
    private readonly texts: Texts,
    private readonly linked: Set<string>,
  ) {}

  blocks(blocks: Block[]): Html[] {
    return blocks.map((block) => this.block(block));
  }

  link(link: Link): Content {
    const { file = '', line } = link.place;
    if (link.atBase === true || !this.linked.has(file)) return linkText(link);
    return tags`<a href="${sourceLink(file, line)}">${linkText(link)}</a>`;
  }

  private block(block: Block): Html {
    if ('paragraph' in block) return tags`<p>${this.inlines(block.paragraph)}</p>`;
    if ('problem' in block) return this.problem(block.problem, block.remark);
    if ('preformatted' in block) return tags`<pre class="message">${block.preformatted}</pre>`;
    if ('list' in block) {
      return tags`<ul>${block.list.map((item) => tags`<li>${this.inlines(item)}</li>`)}</ul>`;
    }
    if ('fold' in block) {
      return tags`<details><summary>${block.fold}</summary>${this.blocks(block.blocks)}</details>`;
    }
    return this.table(block.head, block.rows);
  }

  inlines(parts: Inline[]): Content {
    return parts.map((part) => {
      if (typeof part === 'string') return part;
      if ('code' in part) return tags`<code>${part.code}</code>`;
      return 'strong' in part ? tags`<strong>${part.strong}</strong>` : this.link(part);
    });
  }

  private table(head: string[], rows: Row[]): Html {
    const cells = (row: Row): Html[] => row.map((cell) => tags`<td>${this.inlines(cell)}</td>`);
    return tags`<div class="scrolls"><table>
      <thead><tr>${head.map((title) => tags`<th scope="col">${title}</th>`)}</tr></thead>
      <tbody>${rows.map((row) => tags`<tr>${cells(row)}</tr>`)}</tbody>
    </table></div>`;
  }

  private excerpt({ file = '', line }: ShownProblem): Content {
    const text = this.texts.get(file);
    if (text === undefined || line === undefined) return undefined;
    const first = Math.max(1, line - LINES_BEFORE);
    const shown = text.split('\n', line + LINES_AFTER).slice(first - 1);
    const rows = shown.map((code, index) => {
      const number = first + index;
      const isPlace = number === line;
      const cells = [
        tags`<span class="number">${number}</span>`,
        tags`<span class="mark">${isPlace ? '▶' : ''}</span>`,
        tags`<code>${shorten(code, LONGEST_LINE)}</code>`,
      ];
      return tags`<div class="${isPlace ? 'line failed' : 'line'}">${cells}</div>`;
    });
    return tags`<div class="code excerpt" data-file="${file}">${rows}</div>`;
  }

  private problem(problem: ShownProblem, remark: Inline[] | undefined): Html {
    const place = problem.file && tags`<p>${this.link({ place: problem, show: 'all' })}</p>`;
    return tags`<article class="problem ${problem.level}">
      <h3><span class="kind">${kindOf(problem) ?? 'failed'}</span> ${problem.title}</h3>
      ${place}${this.excerpt(problem)}${messageHtml(problem.message)}
      ${remark && tags`<p>${this.inlines(remark)}</p>`}
      ${remark && problem.baseMessage && messageHtml(problem.baseMessage)}
    </article>`;
  }
}
