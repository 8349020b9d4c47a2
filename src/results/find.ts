// From the `results` input to the files that it means.
import { existsSync, statSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { globSync } from 'tinyglobby';
import { sum, uniqueBy } from '../collections.js';
import { forwardSlashes } from '../config/values.js';
import { number, quote } from '../text/words.js';
import { UserError } from '../user-error.js';

export interface Found {
  kind: 'report' | 'check' | 'log';
  path: string;
  /** The path as the user would write it. */
  source: string;
  /** Of a check: its scripts' output, from its directory. */
  testLogs: string[];
}

const MOST_FILES = 2000;
const DEEPEST = 6;
const LARGEST_LOG = 500 * 2 ** 20;
const ALL_LOGS = 2000 * 2 ** 20;
const ALL_REPORTS = 256 * 2 ** 20;

const search = (patterns: string[], cwd: string, ignore: string[] = []): string[] =>
  globSync(patterns, {
    cwd,
    ignore,
    dot: true,
    deep: DEEPEST,
    followSymbolicLinks: false,
    expandDirectories: false,
  }).sort();

function classify(path: string): Omit<Found, 'source'>[] {
  if (!statSync(path).isDirectory()) {
    if (/^00(check\.log|install\.out)$/.test(basename(path))) return classify(dirname(path));
    return [{ kind: /\.json$/i.test(path) ? 'report' : 'log', path, testLogs: [] }];
  }
  if (path.endsWith('.Rcheck') || existsSync(join(path, '00check.log')))
    return [{ kind: 'check', path, testLogs: search(['tests*/*.Rout{,.fail}'], path) }];
  const ignore = ['**/.git/**', '**/node_modules/**', '**/*.Rcheck/*/**'];
  const checks = globSync(['**/*.Rcheck'], {
    cwd: path,
    ignore,
    deep: DEEPEST,
    onlyDirectories: true,
    expandDirectories: false,
    followSymbolicLinks: false,
  });
  const dirs = [...checks, ...search(['**/00check.log'], path, ignore).map(dirname)].map((dir) =>
    resolve(path, dir),
  );
  const files = search(['**/report.json', '**/*.Rout{,.fail}'], path, ignore).map((file) =>
    join(path, file),
  );
  return [
    ...dirs.sort(),
    ...files.filter((file) => !dirs.some((dir) => !relative(dir, file).startsWith('..'))),
  ].flatMap(classify);
}

function expand(entry: string, cwd: string): string[] {
  if (existsSync(resolve(cwd, entry))) return [resolve(cwd, entry)];
  return existsSync(cwd)
    ? globSync([entry], {
        cwd,
        absolute: true,
        onlyFiles: false,
        expandDirectories: false,
        dot: true,
      })
        .sort()
        .map((path) => resolve(path))
    : [];
}

function checkLimits(found: Found[]): void {
  const files = found.flatMap(({ kind, path, source, testLogs }): Omit<Found, 'testLogs'>[] =>
    kind === 'check'
      ? ['00check.log', '00install.out', ...testLogs].map((file) => ({
          kind,
          path: join(path, file),
          source: `${source}/${file}`,
        }))
      : [{ kind, path, source }],
  );
  const refuse = (problem: string): never => {
    throw new UserError(`${problem}. Make \`results\` name fewer or smaller files.`);
  };
  if (files.length > MOST_FILES)
    refuse(
      `\`results\` matches ${number(files.length)} files, and the limit is ${number(MOST_FILES)}`,
    );
  const sized = files.map((file) => ({
    ...file,
    size: statSync(file.path, { throwIfNoEntry: false })?.size ?? 0,
  }));
  const huge = sized.find(({ size }) => size > LARGEST_LOG);
  if (huge) refuse(`${quote(huge.source)} is larger than ${LARGEST_LOG / 2 ** 20} MB`);
  const total = (reports: boolean): number =>
    sum(sized.filter(({ kind }) => (kind === 'report') === reports).map(({ size }) => size));
  if (total(false) > ALL_LOGS)
    refuse(`The logs are larger than ${number(ALL_LOGS / 2 ** 20)} MB together`);
  if (total(true) > ALL_REPORTS)
    refuse(`The reports are larger than ${ALL_REPORTS / 2 ** 20} MB together`);
}

/** An entry is looked for from `cwd`, and then from the package, where r-lib's check action leaves its `check`. */
export function findResults(entries: string[], cwd: string, packageDir: string): Found[] {
  const all = entries.flatMap((entry) => {
    const fromCwd = expand(entry, cwd).flatMap(classify);
    const found = fromCwd.length > 0 ? fromCwd : expand(entry, packageDir).flatMap(classify);
    if (found.length > 0) return found;
    throw new UserError(
      `\`results\` names ${quote(entry)}, where there is no \`*.Rcheck\` directory, \`*.Rout\` file or \`report.json\`. ` +
        'Check the path, and that the step which makes them has run.',
    );
  });
  const inChecks = new Set(
    all.flatMap(({ path, testLogs }) => testLogs.map((file) => join(path, file))),
  );
  const found = uniqueBy(
    all.filter(({ path }) => !inChecks.has(path)),
    ({ path }) => path,
  ).map((item) => ({ ...item, source: forwardSlashes(relative(cwd, item.path)) || '.' }));
  checkLimits(found);
  return found;
}
