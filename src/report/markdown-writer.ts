// A report's blocks as GitHub-flavoured Markdown, with places as links.
import { posix } from 'node:path';
import type { Place, Problem, Run } from '../shared/model.js';
import { lineText, placeText } from '../shared/text/words.js';
import type { Block, Inline, Link, Row } from './document.js';
import { markdownBlock, markdownCode, markdownText, urlPath } from './escape.js';
import { headPlacer, repositoryPlacer } from './places.js';

const SHORT_MESSAGE = 100;

const tableLine = (cells: string[]): string => `| ${cells.join(' | ')} |`;

function lineAnchor({ file = '', line, endLine }: Place): string {
  if (line === undefined) return '';
  // GitHub renders a Markdown file, and then it has no lines to point at.
  const query = file.endsWith('.md') ? '?plain=1' : '';
  const end = endLine && endLine > line ? `-L${endLine}` : '';
  return `${query}#L${line}${end}`;
}

function linkText(place: Place, show: Link['show'], fileName: string): string {
  const text = show === 'lines' ? lineText(place) : placeText({ ...place, file: fileName });
  return markdownText(text);
}

export class MarkdownWriter {
  private readonly placeInHead: (place: Place) => Place;

  private readonly inRepository: (place: Place) => Place | undefined;
  private readonly commits: Run['commits'];

  constructor(
    { commits, toHead, unshown }: Run,
    private readonly repositoryUrl?: string,
  ) {
    this.commits = commits;
    this.placeInHead = headPlacer(toHead);
    this.inRepository = repositoryPlacer(unshown);
  }

  blocks(blocks: Block[]): string {
    return blocks.map((block) => this.block(block)).join('\n\n');
  }

  private block(block: Block): string {
    if ('paragraph' in block) return this.inlines(block.paragraph).trimStart();
    if ('list' in block) return block.list.map((item) => `- ${this.inlines(item)}`).join('\n');
    if ('problem' in block) return this.problemWithRemark(block.problem, block.remark);
    if ('preformatted' in block) return markdownBlock(block.preformatted);
    if ('fold' in block) return this.fold(block.fold, block.blocks);
    return this.table(block.head, block.rows);
  }

  private problemWithRemark(problem: Problem, remark: Inline[] | undefined): string {
    const text = this.problem(problem);
    if (!remark) return text;
    const atBase = problem.baseMessage ? `\n\n${markdownBlock(problem.baseMessage)}` : '';
    return text + (text.includes('\n') ? '\n\n' : '<br>\n') + this.inlines(remark) + atBase;
  }

  private problem({ title, message, ...place }: Problem): string {
    const link = place.file === undefined ? '' : `**${this.link({ place, show: 'all' })}** `;
    const lead = link + markdownText(title);
    if (message === '') return lead;
    const fitsOnLine = message.length <= SHORT_MESSAGE && !message.includes('\n');
    if (fitsOnLine) return `${lead}: ${markdownCode(message)}`;
    return `${lead}\n\n${markdownBlock(message)}`;
  }

  private fold(title: string, blocks: Block[]): string {
    return `<details><summary>${title}</summary>\n\n${this.blocks(blocks)}\n\n</details>`;
  }

  private table(head: string[], rows: Row[]): string {
    const rule = head.map(() => '---');
    const body = rows.map((row) => row.map((cell) => this.inlines(cell, true)));
    return [head, rule, ...body].map(tableLine).join('\n');
  }

  private inlines(parts: Inline[], inTable = false): string {
    return parts.map((part) => this.inline(part, inTable)).join('');
  }

  private inline(part: Inline, inTable: boolean): string {
    if (typeof part === 'string') return markdownText(part);
    if ('code' in part) return markdownCode(part.code, inTable);
    if ('strong' in part) return `**${markdownText(part.strong)}**`;
    return this.link(part);
  }

  private link(link: Link): string {
    const { commit, place } = this.targetOf(link);
    const { file = '' } = place;
    const words = link.text === undefined ? undefined : markdownText(link.text);
    if (this.repositoryUrl === undefined || commit === undefined) {
      return words ?? linkText(place, link.show, file);
    }
    const fileName = link.show === 'path' ? file : posix.basename(file);
    const text = words ?? linkText(place, link.show, fileName);
    return `[${text}](${this.repositoryUrl}/blob/${commit}/${urlPath(file)}${lineAnchor(place)})`;
  }

  /** A place that the head lacks is shown in the commit that was tested. */
  private targetOf({ place: tested, atBase }: Link): { commit?: string; place: Place } {
    const place = this.inRepository(tested);
    if (!place) return { place: tested };
    if (atBase) return { commit: this.commits.base, place };
    const moved = this.placeInHead(place);
    const lostLine = place.line !== undefined && moved.line === undefined;
    if (moved.file === undefined || lostLine) return { commit: this.commits.tested, place };
    return { commit: this.commits.head, place: moved };
  }
}
