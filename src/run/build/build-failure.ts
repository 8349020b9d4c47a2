// Says why, and where, R CMD build refuses a package.
import { Places } from '../../shared/messages/place-checker.js';
import type { Place, Problem } from '../../shared/model.js';
import { textIn } from '../../shared/system/directories.js';
import { lastLines, shorten } from '../../shared/text/words.js';

const TITLE = 'R CMD build refuses the package';
const STEP = /^\* /;
const HELP_PAGE = /(?:\bman\/((?:unix\/|windows\/)?)|\s)([^\s/:'"‘’]{1,200}\.[Rr]d)\b(?::(\d+))?/;
const BAD_PATTERN = /invalid regular expression '(.*)'$/m;

/** R refuses to build or to install the package. */
export class InstallFailure extends Error {
  constructor(readonly problems: Problem[]) {
    super(problems[0]?.message);
  }
}

/** The help page that the last error of a log names. */
export function helpPagePlace(log: string, root: string): Place {
  const start = log.lastIndexOf('\nError');
  const [, system = '', name, line] = HELP_PAGE.exec(start < 0 ? '' : log.slice(start)) ?? [];
  if (name === undefined) return {};
  return new Places(root).check({ file: `man/${system}${name}`, line: Number(line) });
}

/** From the last step that R began, which is the one that failed. */
function lastStep(log: string): string {
  const lines = log.trim().split('\n');
  const start = lines.findLastIndex((line) => STEP.test(line));
  const hasPassed = lines[start]?.endsWith('... OK') === true && start < lines.length - 1;
  const step = lines.slice(hasPassed ? start + 1 : Math.max(start, 0));
  return shorten(lastLines(step.join('\n'), 30), 20_000);
}

function causeOf(log: string, root: string): Place & { remedy?: string } {
  const pattern = BAD_PATTERN.exec(log)?.[1];
  const index = textIn(root, '.Rbuildignore')
    .split(/\r?\n/)
    .indexOf(pattern ?? '\n');
  if (index >= 0) {
    const remedy = 'Each line of .Rbuildignore is a regular expression: write \\.log$, not *.log.';
    return { file: '.Rbuildignore', line: index + 1, remedy };
  }
  if (textIn(root, 'DESCRIPTION').startsWith('\ufeff')) {
    const remedy =
      'R cannot read a DESCRIPTION that starts with a byte-order mark. Save it without one.';
    return { file: 'DESCRIPTION', line: 1, remedy };
  }
  return lastStep(log).includes('DESCRIPTION') ? { file: 'DESCRIPTION' } : helpPagePlace(log, root);
}

export function buildProblem(log: string, root: string): Problem {
  const { remedy, ...place } = causeOf(log, root);
  const message = [lastStep(log), remedy].filter(Boolean).join('\n');
  return { level: 'error', ...place, title: TITLE, message };
}
