// Finds, in the checkout, the package that a check was of.
import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { globSync } from 'tinyglobby';
import { forwardSlashes } from '../../input/config/values.js';
import { onlyOne } from '../../shared/collections.js';
import type { Found } from '../found.js';
import { readLines } from '../log-lines.js';
import { Sources } from '../source-finder.js';

const NOT_SEARCHED = ['**/.*/**', '**/*.Rcheck/**', '**/{node_modules,renv,packrat,revdep}/**'];
const LINES_TO_NAME = 50;
const MOST_PACKAGES = 2000;

export interface Package {
  name?: string;
  /** From the repository's root, with a slash at its end. Absent if the package is not here. */
  prefix?: string;
  sources: Sources;
}

function nameInLog({ kind, path }: Found): string | undefined {
  const log = join(path, '00check.log');
  if (kind !== 'check' || !existsSync(log)) return undefined;
  let count = 0;
  for (const line of readLines(log)) {
    const name = /^\* this is package '([\w.]{1,200})'/.exec(line)?.[1];
    if (name !== undefined || ++count > LINES_TO_NAME) return name;
  }
  return undefined;
}

function nameInPath({ path }: Found): string | undefined {
  const check = forwardSlashes(path)
    .split('/')
    .findLast((part) => part.endsWith('.Rcheck'));
  return check?.slice(0, -'.Rcheck'.length);
}

const depthOf = ({ prefix = '' }: Package): number => prefix.split('/').length;

function packagesUnder(root: string): Package[] {
  const options = { cwd: root, deep: 6, followSymbolicLinks: false, ignore: NOT_SEARCHED };
  const files = globSync('**/DESCRIPTION', options).sort().slice(0, MOST_PACKAGES);
  // An installed package has Meta.
  const dirs = files
    .map((file) => posix.dirname(file))
    .filter((dir) => !existsSync(join(root, dir, 'Meta')));
  return dirs.map((dir) => {
    const sources = new Sources(join(root, dir));
    return { name: sources.name, prefix: dir === '.' ? '' : `${dir}/`, sources };
  });
}

/**
 * Gives the same value for the results of one package. `checkout` is absent if none can be used,
 * and `nowhere` is a directory that does not exist.
 */
export function packageFinder(
  checkout: { root: string; prefix: string; directory: string } | undefined,
  nowhere: string,
): (found: Found) => Package {
  const absent = new Map<string | undefined, Package>();
  const sources = new Sources(checkout?.directory ?? nowhere);
  const isHere = checkout && sources.find('DESCRIPTION', undefined).file !== undefined;
  const own = isHere ? { name: sources.name, prefix: checkout.prefix, sources } : undefined;
  let others: Package[] | undefined;

  /** A copy among fixtures or examples lies deeper than the package itself. */
  function named(name: string): Package | undefined {
    if (own?.name === name) return own;
    others ??= checkout ? packagesUnder(checkout.root) : [];
    const same = others.filter((other) => other.name === name);
    const least = Math.min(...same.map(depthOf));
    return onlyOne(same.filter((other) => depthOf(other) === least));
  }

  return (found) => {
    const sureName = nameInLog(found);
    const name = sureName ?? nameInPath(found);
    // The directory of a check may have any name, so that alone does not rule a package out.
    const fallback = sureName === undefined || own?.name === undefined ? own : undefined;
    const known = (name === undefined ? undefined : named(name)) ?? fallback ?? absent.get(name);
    if (known) return known;
    const missing = { name, sources: new Sources(nowhere) };
    absent.set(name, missing);
    return missing;
  };
}
