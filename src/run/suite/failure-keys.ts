// A failure key is the same for the same failure at another commit, and reveals nothing.
// It has two parts, as `check.message`.
import { posix } from 'node:path';
import { keyOf } from '../../shared/collections.js';
import { type Problem, type Test, withFailureKey } from '../../shared/model.js';
import { textIn } from '../../shared/system/directories.js';
import { fingerprint } from '../../shared/text/fingerprint.js';
import { withoutPathsAndAddresses } from '../../shared/text/varying.js';
import { sourceLines } from '../../shared/text/words.js';
import type { Collector } from './collector.js';
import { isCutOff, withoutOurAdditions } from './process/messages.js';
import type { Results } from './results.js';

const LONGEST_CHECK = 30;
// As testthat, R and testit write a place.
const PLACE = /(?<![\w./-])([\w./-]{1,300}\.[rR])[:#](\d+)(?::\d+)?/g;

/** A warning excuses nothing, so its first line will do, without paths and figures. */
function warningKey(message: string): string {
  const [first = ''] = message.split('\n', 1);
  const withoutPlaces = first.replace(/\S*[/\\]\S*|0x\w+|\S+\.[rR]:\d+\S*/g, '_');
  return fingerprint(withoutPlaces.replace(/-?\d[\d.]*/g, '_'));
}

const TOKEN = /"(?:\\[^]|[^"\\])*"|'(?:\\[^]|[^'\\])*'|`[^`]*`|#.*|\S|\n/g;

/** The code that starts on a line, without its layout. */
export function codeAt(lines: string[], line: number): string {
  const text = lines.slice(line - 1, line - 1 + LONGEST_CHECK).join('\n');
  let code = '';
  let depth = 0;
  for (const [token] of text.matchAll(TOKEN)) {
    if (token === '\n' && (depth <= 0 || code.endsWith('{'))) break;
    if (token === '(') depth++;
    if (token === ')') depth--;
    if (token !== '\n' && !token.startsWith('#')) code += token.replaceAll("'", '"');
  }
  return code;
}

export class FailureKeys {
  private readonly files = new Map<string, string[]>();

  constructor(
    private readonly root: string,
    private readonly scratch: string,
  ) {}

  /** `times` is how often it arose, as in a loop. Undefined if part of the message is unknown. */
  keyFor(
    problem: Problem,
    test: Pick<Test, 'line' | 'name'> | undefined,
    times: number,
  ): string | undefined {
    if (problem.level !== 'error') return warningKey(problem.message);
    if (isCutOff(problem.message)) return undefined;
    const check = fingerprint(keyOf(this.checkOf(problem, test?.line)));
    return `${check}.${fingerprint(keyOf(this.steadyMessage(problem, test?.name), times))}`;
  }

  /** A test may make the same check twice, so how often it stands above counts too. */
  private checkOf({ file, line }: Problem, testLine = 1): unknown[] {
    if (file === undefined || line === undefined) return [];
    const lines = this.linesOf(file);
    const code = codeAt(lines, line);
    let earlier = 0;
    for (let above = testLine; above < line; above++) {
      if (codeAt(lines, above) === code) earlier++;
    }
    return [code, earlier];
  }

  private steadyMessage({ message, file = '' }: Problem, testName = ''): string {
    const own = withoutPathsAndAddresses(withoutOurAdditions(message), this.scratch);
    // testit names the test in its message, and a test may be renamed.
    const unnamed = own.replace(`assertion failed: ${testName}`, '');
    // A line is known by its code, so one that has only moved is the same.
    return unnamed.replace(PLACE, (written, path: string, line: string) => {
      const name = posix.basename(path);
      const candidates = [posix.join(posix.dirname(file), name), `R/${name}`];
      const found = candidates.find((candidate) => this.linesOf(candidate).some(Boolean));
      if (found === undefined) return written;
      return keyOf(codeAt(this.linesOf(found), Number(line)));
    });
  }

  private linesOf(file: string): string[] {
    const lines = this.files.get(file) ?? sourceLines(textIn(this.root, file));
    this.files.set(file, lines);
    return lines;
  }
}

export function withFailureKeys(collected: Collector, root: string, scratch: string): Results {
  const keys = new FailureKeys(root, scratch);
  const keyed = <T extends Problem>(problem: T, test?: Test): T => {
    return withFailureKey(problem, keys.keyFor(problem, test, collected.times.get(problem) ?? 1));
  };
  const results: Results = collected;
  return {
    ...results,
    tests: results.tests.map((test) => {
      return { ...test, problems: test.problems.map((problem) => keyed(problem, test)) };
    }),
    problems: results.problems.map((problem) => keyed(problem)),
  };
}
