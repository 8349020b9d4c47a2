// HTML in which every value is text, unless it was itself made here.
import { withVisibleDirection } from '../../shared/text/clean.js';

export class Html {
  constructor(readonly markup: string) {}
}

export type Content = Html | string | number | undefined | Content[];

function markupOf(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (Array.isArray(content)) return content.map(markupOf).join('');
  const text = withVisibleDirection(String(content ?? ''));
  return text.replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

/** Not named `html`, since Prettier would then lay out the text of `<pre>` anew. */
export function tags(parts: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(parts.map((part, index) => part + markupOf(values[index])).join(''));
}

/** For a script element, which only `<` can end early. */
export const inertJson = (value: unknown): Html =>
  new Html(JSON.stringify(value).replaceAll('<', '\\u003c'));
