// Says why, and where, a package does not install.
import { readFileSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { installDiagnostics } from '../messages/install-log.js';
import { Places } from '../messages/place-checker.js';
import type { Problem } from '../model.js';
import { pathInside } from '../system/platform.js';
import { lastLines, oneLine, shorten } from '../text/words.js';
import type { RLauncher } from '../launch/r-launcher.js';
import { forR } from '../launch/r-platform.js';
import type { Recipe } from './recipe.js';

const MOST_CAUSES = 3;
const TITLE = 'The package does not install';

export class InstallFailure extends Error {
  constructor(readonly problems: Problem[]) {
    super(problems[0]?.message);
  }
}

interface RError {
  file?: string;
  line?: number;
  message: string;
}

function diagnosedProblems(log: string, copy: string, places: Places): Problem[] {
  return installDiagnostics(log.split('\n')).map(({ path, line, title, message }) => {
    const fullPath = isAbsolute(path) ? path : join(copy, 'src', path);
    const place = places.check({ file: pathInside(copy, fullPath), line });
    const text = place.file ? message : `${path}:${line}: ${message}`;
    return { level: 'error', ...place, title, message: text };
  });
}

function byteOrderMarkProblem(log: string, copy: string): Problem | undefined {
  if (!log.includes("no 'Package' field")) return undefined;
  if (!readFileSync(join(copy, 'DESCRIPTION'), 'utf8').startsWith('\ufeff')) return undefined;
  const message =
    'R cannot read a DESCRIPTION that starts with a byte-order mark. Save it as UTF-8 without one.';
  return { level: 'error', file: 'DESCRIPTION', line: 1, title: TITLE, message };
}

/** R does not always name the place of an error under `R/`, so the files are read again. */
async function errorInRCode(log: string, copy: string, r: RLauncher): Promise<RError | undefined> {
  let task;
  if (log.includes('unable to collate and parse R files')) task = 'syntax-error';
  else if (log.includes('unable to load R code')) task = 'top-level-error';
  else return undefined;
  const { result } = await r.task<RError>(task, { source: forR(copy) }, { env: { LANGUAGE: 'C' } });
  // Reading the files is not quite installing them, so only the same error counts.
  const [cause = ''] = result?.message.split('\n') ?? [];
  return cause !== '' && oneLine(log).includes(oneLine(cause)) ? result : undefined;
}

async function problemsIn(log: string, copy: string, { source, r }: Recipe): Promise<Problem[]> {
  const places = new Places(source.root);
  const diagnosed = diagnosedProblems(log, copy, places);
  if (diagnosed.length > 0) return diagnosed;

  const byteOrderMark = byteOrderMarkProblem(log, copy);
  if (byteOrderMark) return [byteOrderMark];

  const found = await errorInRCode(log, copy, r);
  const message = found?.message ?? (shorten(lastLines(log, 30), 20_000) || TITLE);
  return [{ level: 'error', ...places.check(found), title: TITLE, message }];
}

/** `log` is from installing `copy`. */
export async function explainInstallLog(
  log: string,
  copy: string,
  recipe: Recipe,
): Promise<Problem[]> {
  const problems = await problemsIn(log, copy, recipe);
  const [first] = problems;
  const causes = recipe.reach.unserved.slice(0, MOST_CAUSES);
  if (first) first.message = [...causes, first.message].join('\n');
  return problems;
}
