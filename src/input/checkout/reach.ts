// What a package needs from outside its own directory.
import { existsSync, readFileSync, readlinkSync, statSync } from 'node:fs';
import { dirname, join, posix, resolve } from 'node:path';
import { globSync } from 'tinyglobby';
import { unique } from '../../shared/collections.js';
import { BUILD_SCRIPTS, INCLUDING_FILES, isLinkToCode } from '../../shared/file-kinds.js';
import { entriesIn, isDirectory, realPath, textIn } from '../../shared/system/directories.js';
import { pathInside } from '../../shared/system/platform.js';
import { quote } from '../../shared/text/words.js';
import { isNotOfPackage, type Location, repositoryRootOf } from './copy.js';

export interface Reach {
  /** From the repository's root. The empty path is all of it. */
  paths: string[];
  /** Whether its copies have the whole repository around them. */
  hasRepository: boolean;
  /** Whether it can be built only inside a copy of the repository. */
  whileBuilding: boolean;
  /** A sentence for each path that it names and no copy can have. */
  unserved: string[];
  /** Those of them without which the package would be built with part of its code. */
  missingCode: string[];
}

/** A path that leaves the package, as `file` writes it. */
interface Escape {
  file: string;
  written: string;
  /** Absolute. */
  target: string;
}

const UPWARD_PATH = /(?:(?<![\w.])|(?<=-[IL]))\.\.(?![\w.])(?:\/[\w.+/-]*)?/g;
const UPWARD_INCLUDE = /(?<=^[ \t]*#[ \t]*include[ \t]*["<])\.\.\/[^">\n]+/gm;
const LARGEST_READ = 8 * 2 ** 20;

/** A script runs in the package's directory, unless make starts it, as it does `winlibs.R`. */
function startOfScript(root: string, file: string): string {
  const makeFiles = globSync('src/Make{vars,file}*', { cwd: root, expandDirectories: false });
  const isStartedByMake = makeFiles.some((own) => textIn(root, own).includes(`../${file}`));
  return isStartedByMake ? join(root, 'src') : root;
}

function escapesIn(root: string, file: string, pattern: RegExp): Escape[] {
  const path = join(root, file);
  if (statSync(path).size > LARGEST_READ) return [];
  let text = readFileSync(path, 'latin1');
  if (pattern === UPWARD_PATH) text = text.replace(/^\s*#.*/gm, '');
  const start = file.startsWith('tools/') ? startOfScript(root, file) : dirname(path);
  const escapes = unique(text.match(pattern) ?? []).map((written) => {
    return { file, written, target: resolve(start, written) };
  });
  return escapes.filter(({ target }) => pathInside(root, target) === undefined);
}

function escapesOfBuild(root: string): Escape[] {
  const search = (globs: string[], pattern: RegExp): Escape[] => {
    const files = globSync(globs, { cwd: root, expandDirectories: false });
    return files.flatMap((file) => escapesIn(root, file, pattern));
  };
  return [...search(BUILD_SCRIPTS, UPWARD_PATH), ...search(INCLUDING_FILES, UPWARD_INCLUDE)];
}

function linksUnder(dir: string, prefix = ''): Escape[] {
  return entriesIn(dir).flatMap((entry): Escape[] => {
    const file = prefix + entry.name;
    const path = join(dir, entry.name);
    if (isNotOfPackage(file)) return [];
    if (entry.isDirectory()) return linksUnder(path, `${file}/`);
    if (!entry.isSymbolicLink()) return [];
    const written = readlinkSync(path);
    return [{ file, written, target: realPath(path) ?? resolve(dir, written) }];
  });
}

/** With the links in the directories that they lead to. */
function linksOutOf(root: string, repository: string): Escape[] {
  const leaves = ({ target }: Escape): boolean => pathInside(root, target) === undefined;
  const links = linksUnder(root).filter(leaves);
  const visited = new Set<string>();
  for (const { file, target } of links) {
    const isNew = !visited.has(target) && pathInside(repository, target) !== undefined;
    visited.add(target);
    if (isNew && isDirectory(target)) links.push(...linksUnder(target, `${file}/`).filter(leaves));
  }
  return links;
}

function unservedSentences(links: Escape[], named: Escape[], location: Location): string[] {
  const repository = repositoryRootOf(location);
  const say = ({ file, written }: Escape, verb: string, why: string): string =>
    `${quote(posix.join(location.prefix, file))} ${verb} ${quote(written)}, which ${why}.`;
  const absent = 'the checkout does not have. Check out that path too, with any submodule';
  const outside =
    'is outside the repository. The package is built in a copy of the repository, ' +
    'so move the file into the repository, or name it by an absolute path';

  const broken = links.filter(({ target }) => !existsSync(target));
  const sentences = broken.map((link) => say(link, 'links to', absent));
  for (const escape of named) {
    if (pathInside(repository, escape.target) === undefined) {
      sentences.push(say(escape, 'names', outside));
    } else if (!existsSync(escape.target)) {
      sentences.push(say(escape, 'names', absent));
    }
  }
  return sentences;
}

/**
 * A script or a Makefile can work out any path, so one that goes up at all gets everything. A
 * project always does.
 */
export function reachOf(location: Location, isProject = false): Reach {
  const { root, prefix } = location;
  const repository = repositoryRootOf(location);
  const links = linksOutOf(root, repository);
  const named = isProject ? [] : escapesOfBuild(root);
  const whileBuilding = prefix !== '' && named.length > 0;
  const needsAll = whileBuilding || (prefix !== '' && (isProject || hasBootstrap(root)));
  const linked = links.flatMap(({ target }) => pathInside(repository, target) ?? []);
  return {
    paths: needsAll ? [''] : unique(linked).sort(),
    hasRepository: needsAll || isProject,
    whileBuilding,
    unserved: unservedSentences(links, named, location),
    missingCode: unservedSentences(
      links.filter(({ file }) => isLinkToCode(file)),
      [],
      location,
    ),
  };
}

export const hasBootstrap = (root: string): boolean => existsSync(join(root, 'bootstrap.R'));
