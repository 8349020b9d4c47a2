// A sign stands for a problem in a way that holds from one commit to the next, and reveals nothing.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { keyOf } from '../collections.js';
import type { Problem } from '../model.js';
import { fingerprint } from '../text/fingerprint.js';
import type { Results } from './results.js';

const LONGEST_CHECK = 30;

const REPEATS = /\b(for|while|repeat|[lsvm]?apply|Map|p?(map|walk)\w*)\b *[({]/;

const withoutPlaces = (text: string): string =>
  text.replace(/\S*[/\\]\S*|0x\w+|\S+\.[rR]:\d+\S*/g, '_');

/** Without what differs from run to run: paths, addresses and figures. */
export function gistOf(message: string): string {
  const [first = ''] = message.split('\n', 1);
  return withoutPlaces(first).replace(/-?\d[\d.]*/g, '_');
}

const indentOf = (text: string): number => text.search(/\S/);

/** By the line itself, and those above it that are indented less. */
function isInLoop(lines: string[], line: number): boolean {
  let indent = Infinity;
  for (const text of lines.slice(0, line).reverse()) {
    const own = indentOf(text);
    if (own < 0 || own >= indent || text.charAt(own) === '#') continue;
    if (REPEATS.test(text)) return true;
    indent = own;
  }
  return false;
}

const occurrences = (text: string, mark: string): number => text.split(mark).length - 1;

/** The code that starts on a line, without its layout. */
function codeAt(lines: string[], line: number): string {
  let code = '';
  for (const text of lines.slice(line - 1, line - 1 + LONGEST_CHECK)) {
    code += text.replace(/\s+#[^"']*$|\s/g, '').replaceAll("'", '"');
    const isOpen = occurrences(code, '(') > occurrences(code, ')');
    if (!isOpen || code.endsWith('{')) break;
  }
  return code;
}

class Signer {
  private readonly files = new Map<string, string[]>();

  constructor(private readonly root: string) {}

  /** A warning is known by its words, and a failure by its check too. */
  signed(problem: Problem, testLine?: number): Problem {
    const { level, file, line, message } = problem;
    if (level !== 'error') return { ...problem, sign: fingerprint(gistOf(message)) };
    if (file === undefined || line === undefined) {
      return { ...problem, sign: fingerprint(keyOf([], gistOf(message))) };
    }
    const check = this.checkAt(file, line, testLine ?? line);
    // Only its values tell one round of a loop from another.
    const words = isInLoop(this.linesOf(file), line) ? withoutPlaces(message) : gistOf(message);
    return { ...problem, sign: fingerprint(keyOf(check, words)) };
  }

  /** A test may make the same check twice, so how often it stands above counts too. */
  private checkAt(file: string, line: number, testLine: number): unknown[] {
    const lines = this.linesOf(file);
    const code = codeAt(lines, line);
    let earlier = 0;
    for (let above = testLine; above < line; above++)
      earlier += Number(codeAt(lines, above) === code);
    return [code, earlier];
  }

  private linesOf(file: string): string[] {
    let lines = this.files.get(file);
    if (!lines) {
      const path = join(this.root, file);
      lines = existsSync(path) ? readFileSync(path, 'utf8').split(/\r?\n/) : [];
      this.files.set(file, lines);
    }
    return lines;
  }
}

export function withFailureKeys(results: Results, root: string): Results {
  const signer = new Signer(root);
  const tests = results.tests.map((test) => {
    return { ...test, problems: test.problems.map((problem) => signer.signed(problem, test.line)) };
  });
  const problems = results.problems.map((problem) => ({ ...problem, ...signer.signed(problem) }));
  return { ...results, tests, problems };
}
