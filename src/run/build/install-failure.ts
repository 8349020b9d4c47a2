// Says why, and where, a package does not install.
import { isAbsolute, join } from 'node:path';
import type { RLauncher } from '../../shared/launch/r-launcher.js';
import { forR } from '../../shared/launch/r-platform.js';
import { installDiagnostics } from '../../shared/messages/install-log.js';
import { Places } from '../../shared/messages/place-checker.js';
import type { Problem } from '../../shared/model.js';
import { pathInside } from '../../shared/system/platform.js';
import { lastLines, oneLine, shorten } from '../../shared/text/words.js';
import { helpPagePlace } from './build-failure.js';
import type { BuildDirectory, Recipe } from './recipe.js';

const MOST_CAUSES = 3;
const TITLE = 'The package does not install';
const HOOK_FAILED = /\.on(Load|Attach) failed in/;
const KEPT_PATH =
  'Code at the top level of a file under R/ keeps the path of the installed package. ' +
  'Call system.file() inside a function, or in .onLoad().';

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

/** R has removed the package that did not load, so it is installed again without that check. */
async function errorOnLoading(
  { dir, source, library }: BuildDirectory,
  { r, source: { name }, limitMs }: Recipe,
): Promise<RError | undefined> {
  const flags = ['--no-test-load', '--no-docs', '--no-byte-compile'];
  const launch = { env: { LANGUAGE: 'C' }, stop: AbortSignal.timeout(limitMs) };
  await r.command(['INSTALL', '-l', forR(library), ...flags, forR(source)], {
    ...launch,
    cwd: dir,
  });
  const roots = { source: forR(source), copy: forR(source), installed: forR(join(library, name)) };
  const settings = { package: name, ...roots };
  const { result } = await r.task<RError>('load-error', settings, { ...launch, library });
  return result?.file === undefined ? undefined : result;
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

async function problemsIn(log: string, build: BuildDirectory, recipe: Recipe): Promise<Problem[]> {
  const { source, r } = recipe;
  const places = new Places(source.root);
  const diagnosed = diagnosedProblems(log, build.source, places);
  if (diagnosed.length > 0) return diagnosed;

  const found = HOOK_FAILED.test(log)
    ? await errorOnLoading(build, recipe)
    : await errorInRCode(log, build.source, r);
  if (found)
    return [{ level: 'error', ...places.check(found), title: TITLE, message: found.message }];

  // R prints its steps and its errors in turn, and the error is in the last step.
  const steps = log.trim().split(/\n(?=\*\*+ )/);
  const printed = (steps.at(-1) ?? '').replace(/^\*\*+ .*\n/, '');
  let message = shorten(lastLines(printed, 30), 20_000) || TITLE;
  if (log.includes('hard-coded installation path')) message += `\n${KEPT_PATH}`;
  return [{ level: 'error', ...helpPagePlace(log, source.root), title: TITLE, message }];
}

export async function explainInstallLog(
  log: string,
  build: BuildDirectory,
  recipe: Recipe,
): Promise<Problem[]> {
  const problems = await problemsIn(log, build, recipe);
  const [first] = problems;
  const causes = recipe.reach.unserved.slice(0, MOST_CAUSES);
  if (first) first.message = [...causes, first.message].join('\n');
  return problems;
}
