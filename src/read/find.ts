// From the `results` input to the files that it means.
import { existsSync, statSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { globSync } from 'tinyglobby';
import { forwardSlashes } from '../input/config/values.js';
import { uniqueBy } from '../shared/collections.js';
import { realPath } from '../shared/system/directories.js';
import { quote } from '../shared/text/words.js';
import { UserError } from '../shared/user-error.js';
import type { Found } from './found.js';
import { readLines } from './log-lines.js';
import { checkSizeLimits } from './size-limits.js';

type Match = Omit<Found, 'source'>;

const SEARCH_OPTIONS = { deep: 6, followSymbolicLinks: false, expandDirectories: false };
const NOT_SEARCHED = ['**/.git/**', '**/node_modules/**', '**/*.Rcheck/*/**'];
const LOG_OF_CHECK = /^00(check\.log|install\.out)$/;

function searchFiles(patterns: string[], cwd: string, ignore: string[] = []): string[] {
  return globSync(patterns, { ...SEARCH_OPTIONS, cwd, ignore, dot: true }).sort();
}

function checkDirectoriesUnder(cwd: string): string[] {
  const options = { ...SEARCH_OPTIONS, cwd, ignore: NOT_SEARCHED, onlyDirectories: true };
  const byName = globSync(['**/*.Rcheck'], options);
  const byLog = searchFiles(['**/00check.log'], cwd, NOT_SEARCHED).map(dirname);
  return [...byName, ...byLog].map((dir) => resolve(cwd, dir)).sort();
}

const isInside = (dir: string, file: string): boolean => !relative(dir, file).startsWith('..');

function resultPathsUnder(dir: string): string[] {
  const checks = checkDirectoriesUnder(dir);
  const names = searchFiles(['**/report.json', '**/*.Rout{,.fail}'], dir, NOT_SEARCHED);
  const files = names.map((name) => join(dir, name));
  const looseFiles = files.filter((file) => !checks.some((check) => isInside(check, file)));
  return [...checks, ...looseFiles];
}

function classifyFile(path: string): Match[] {
  if (LOG_OF_CHECK.test(basename(path))) return classify(dirname(path));
  const kind = /\.json$/i.test(path) ? 'report' : 'log';
  return [{ kind, path, testLogs: [] }];
}

function classifyDirectory(path: string): Match[] {
  const isCheck = path.endsWith('.Rcheck') || existsSync(join(path, '00check.log'));
  if (!isCheck) return resultPathsUnder(path).flatMap(classify);
  return [{ kind: 'check', path, testLogs: searchFiles(['tests*/*.Rout{,.fail}'], path) }];
}

function classify(path: string): Match[] {
  return statSync(path).isDirectory() ? classifyDirectory(path) : classifyFile(path);
}

function expand(entry: string, cwd: string): string[] {
  const literal = resolve(cwd, entry);
  if (existsSync(literal)) return [literal];
  if (!existsSync(cwd)) return [];
  const options = { cwd, absolute: true, onlyFiles: false, expandDirectories: false, dot: true };
  const paths = globSync([entry], options).sort();
  return paths.map((path) => resolve(path));
}

function matchesOf(entry: string, startingPoints: string[]): Match[] {
  for (const dir of startingPoints) {
    const matches = expand(entry, dir).flatMap(classify);
    if (matches.length > 0) return matches;
  }
  throw new UserError(
    `\`results\` names ${quote(entry)}, where there is no ` +
      '`*.Rcheck` directory, `*.Rout` file or `report.json`. ' +
      'Check the path, and that the step which makes them has run.',
  );
}

/** A log that is part of a check is read with that check. */
function withoutRepeats(matches: Match[]): Match[] {
  const logPaths = ({ path, testLogs }: Match): string[] => testLogs.map((log) => join(path, log));
  const inChecks = new Set(matches.flatMap(logPaths));
  const separate = matches.filter(({ path }) => !inChecks.has(path));
  return uniqueBy(separate, ({ path }) => path);
}

/**
 * An entry is looked for from `cwd`, and then from the package, where r-lib's check action leaves
 * its `check`.
 */
export function findResults(entries: string[], cwd: string, packageDir: string): Found[] {
  const matches = entries.flatMap((entry) => matchesOf(entry, [cwd, packageDir]));
  const found = withoutRepeats(matches).map((match) => {
    const source = forwardSlashes(relative(cwd, match.path)) || '.';
    return { ...match, source };
  });
  checkSizeLimits(found);
  return found;
}

/** Whether R CMD check wrote its log where it is now, so that it is not from an artifact. */
export function wasCheckedHere({ kind, path }: Found): boolean {
  const log = join(path, '00check.log');
  if (kind !== 'check' || !existsSync(log)) return false;
  const [firstLine = ''] = readLines(log);
  const written = /^\* using log directory .(.*).$/.exec(firstLine)?.[1];
  return written !== undefined && realPath(written) === realPath(path);
}
