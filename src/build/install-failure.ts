// Says why, and where, a package does not install.
import { readFileSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { installDiagnostics } from '../messages/install-log.js';
import { Places } from '../messages/place-checker.js';
import type { Problem } from '../model.js';
import { pathInside } from '../system/platform.js';
import { lastLines, oneLine, shorten } from '../text/words.js';
import type { RLauncher } from './r-launcher.js';
import { forR } from './r-platform.js';

const TITLE = 'The package does not install';

export class InstallFailure extends Error {
  constructor(readonly problems: Problem[]) {
    super(problems[0]?.message);
  }
}

interface TopLevelError {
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

async function topLevelError(
  log: string,
  copy: string,
  r: RLauncher,
): Promise<TopLevelError | undefined> {
  if (!log.includes('unable to load R code')) return undefined;
  const { result } = await r.task<TopLevelError>('top-level-error', { source: forR(copy) });
  // Evaluating the files is not quite installing them, so only the same error counts.
  const isSame = result?.message && oneLine(log).includes(oneLine(result.message));
  return isSame ? result : undefined;
}

/** `log` is from installing `copy`, which is a copy of `root`. */
export async function explainInstallLog(
  log: string,
  root: string,
  copy: string,
  r: RLauncher,
): Promise<Problem[]> {
  const places = new Places(root);
  const diagnosed = diagnosedProblems(log, copy, places);
  if (diagnosed.length > 0) return diagnosed;

  const byteOrderMark = byteOrderMarkProblem(log, copy);
  if (byteOrderMark) return [byteOrderMark];

  const found = await topLevelError(log, copy, r);
  const message = found?.message ?? (shorten(lastLines(log, 30), 20_000) || TITLE);
  return [{ level: 'error', ...places.check(found), title: TITLE, message }];
}
