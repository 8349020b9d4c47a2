// The NOTE on links that lack a package anchor, which R wraps in a way of its own.

const WRAPPED_HEADING = /(targets missing package)\s+(anchors:)/g;
const PAGE_AND_TARGETS = /^( *)([^\s:]{1,200}\.Rd):\s+((?:\S+,\s+){0,2000}\S+)$/gm;

/** Puts the heading on one line, and each link of a page on its own line, as in other lists. */
export function withAnchorsListed(lines: string[]): string[] {
  const oneToALine = (_: string, indent: string, page: string, targets: string): string =>
    targets
      .split(/,\s+/)
      .map((target) => `${indent}${page}: ${target}`)
      .join('\n');
  const text = lines.join('\n').replace(WRAPPED_HEADING, '$1 $2');
  return text.replace(PAGE_AND_TARGETS, oneToALine).split('\n');
}
