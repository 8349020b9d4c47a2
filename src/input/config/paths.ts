// What the paths on the command line mean: a package, and perhaps some of its test files.
import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import {
  hasEndingOfTest,
  isInnerDirectory,
  isTestSupport,
  mayNameTests,
} from '../../shared/file-kinds.js';
import { isDirectory, realPath } from '../../shared/system/directories.js';
import { pathInside } from '../../shared/system/platform.js';
import { listOf, quote } from '../../shared/text/words.js';
import { UserError } from '../../shared/user-error.js';
import { hasAnythingToTest } from '../project.js';
import type { Config } from './config.js';

/** The nearest package or project at or above `start`, within its repository. */
function rootAbove(start: string, declaredDirs: string[]): string | undefined {
  for (let dir = start; ; dir = dirname(dir)) {
    const has = (name: string): boolean => existsSync(join(dir, name));
    // A stray `tests` directory further up, as in a home directory, is not this project's.
    const isOwner =
      dir === start ||
      has('DESCRIPTION') ||
      has('.git') ||
      isInnerDirectory(pathInside(dir, start) ?? '') ||
      declaredDirs.some((own) => pathInside(join(dir, own), start) !== undefined);
    if (isOwner && hasAnythingToTest(dir, declaredDirs)) return dir;
    if (has('.git') || dirname(dir) === dir) return undefined;
  }
}

interface Target {
  root: string;
  /** A test file or a directory of tests, from the root. Absent for the whole package. */
  tests?: string;
}

function targetOf(written: string, cwd: string, declaredDirs: string[]): Target {
  const given = resolve(cwd, written);
  const isFile = !isDirectory(given);
  if (!existsSync(given)) {
    if (hasEndingOfTest(given)) throw new UserError(`${quote(written)} does not exist.`);
    return { root: given };
  }
  // A test file may be a link, and its framework knows it by the link's name.
  const dir = isFile ? dirname(given) : given;
  const start = realPath(dir) ?? dir;
  const root = rootAbove(start, declaredDirs);
  if (root === undefined) return { root: dir };

  const path = pathInside(root, start + given.slice(dir.length)) ?? '';
  const isDeclared = declaredDirs.some((own) => `${path}/`.startsWith(`${own}/`));
  const isAmongTests = mayNameTests(path) || isDeclared;
  if (!isFile) return { root, tests: isAmongTests && path !== 'tests' ? path : undefined };
  if (isAmongTests && hasEndingOfTest(path) && !isTestSupport(path)) return { root, tests: path };
  throw new UserError(
    `${quote(written)} is not a test file. Name a file such as \`tests/testthat/test-plot.R\`, ` +
      "or the package's directory.",
  );
}

function filterFor(paths: string[]): string {
  const escaped = paths.map((path) => path.replace(/[.\\|()[\]{}^$*+?]/g, '\\$&'));
  return `^(${escaped.join('|')})(/|$)`;
}

/** Without any path, the package is the one that holds the current directory. */
export function withPaths(config: Config, paths: string[], cwd: string): Config {
  const declaredDirs = config.groups?.map(({ dir }) => dir) ?? [];
  if (paths.length === 0) {
    return { ...config, directory: targetOf(config.directory, cwd, declaredDirs).root };
  }
  const targets = paths.map((path) => targetOf(path, cwd, declaredDirs));
  const [directory = cwd, other] = new Set(targets.map(({ root }) => root));
  if (other !== undefined) {
    throw new UserError(
      `Test one package at a time, not ${listOf([directory, other].map(quote))}.`,
    );
  }
  const namedTests = targets.flatMap(({ tests }) => tests ?? []);
  if (namedTests.length < targets.length) return { ...config, directory };
  if (config.filter !== undefined) throw new UserError('Give test files or `filter`, not both.');
  return { ...config, directory, namedTests, filter: filterFor(namedTests) };
}
