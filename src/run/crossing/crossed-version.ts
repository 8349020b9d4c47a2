// One version, made of one side's code with the other side's tests laid over it.
import { dirname, join } from 'node:path';
import { globSync } from 'tinyglobby';
import { copyRepositoryAround } from '../../input/checkout/copy.js';
import { readDescription } from '../../input/checkout/description.js';
import { type Copying, copyTree } from '../../shared/system/copy-tree.js';
import { isDirectory, textIn } from '../../shared/system/directories.js';
import { shareIfLarge } from '../../shared/system/large-files.js';
import type { Installation } from '../build/recipe.js';
import type { Version } from '../sides/version.js';
import { goesWithTests } from './edits.js';
import type { Runnable } from './runnables.js';

function layTestsOver(
  code: string,
  tests: string,
  target: string,
  isTest: (file: string) => boolean,
): void {
  copyTree(code, target, {
    place: shareIfLarge,
    omits: (file) => isTest(file) || isTest(`${file}/`),
  });
  const placeTest: Copying['place'] = (from, to, file) => {
    if (isTest(file)) shareIfLarge(from, to);
  };
  const isOnTheWay = (file: string, source: string): boolean =>
    isTest(file) || (isDirectory(source) && file !== '.git');
  copyTree(tests, target, { place: placeTest, omits: (file, source) => !isOnTheWay(file, source) });
}

/** tinytest and RUnit run the tests that were installed with the package. */
function libraryWithTests(
  installation: Installation,
  code: Version,
  tests: Version,
  isTest: (file: string) => boolean,
): string {
  const installedTests = (version: Version): string[] => {
    const options = { cwd: version.sources.root, dot: true };
    return globSync('inst/**', options).filter(isTest);
  };
  const own = installedTests(tests);
  if (code.sources.project || own.length + installedTests(code).length === 0)
    return installation.library;

  const library = code.r.newDirectory('build-');
  const { name } = code.source;
  const installed = join(installation.library, name);
  const inst = join(tests.sources.root, 'inst');
  const target = join(library, 'library', name);
  const isInstalledTest = (file: string): boolean => isTest(`inst/${file}`);
  if (own.length > 0) layTestsOver(installed, inst, target, isInstalledTest);
  else copyTree(installed, target, { place: shareIfLarge, omits: isInstalledTest });
  return dirname(target);
}

/** testthat would take its edition from the installed package, which is the other side's. */
function editionOf({ source, r }: Version): string {
  const declared = readDescription(textIn(source.root, 'DESCRIPTION')).get(
    'Config/testthat/edition',
  );
  return r.variable('TESTTHAT_EDITION') ?? declared ?? '2';
}

export function crossedVersion(
  code: Version,
  installation: Installation,
  tests: Version,
): Runnable {
  const isTest = goesWithTests(code, tests);
  const dir = join(code.r.newDirectory('sources-'), 'crossed');
  const hasRepository = code.sources.project !== undefined && code.reach.hasRepository;
  const root = hasRepository
    ? copyRepositoryAround(code.source, dir, { place: shareIfLarge })
    : dir;
  layTestsOver(code.source.root, tests.source.root, root, isTest);

  const library = libraryWithTests(installation, code, tests, isTest);
  const env = { ...installation.env, TESTTHAT_EDITION: editionOf(tests) };
  return {
    suite: { ...tests, source: { ...code.source, root }, reach: { ...tests.reach, hasRepository } },
    installation: { ...installation, source: root, library, env },
  };
}
