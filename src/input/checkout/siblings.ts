// The other packages of the repository.
import { existsSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import type { Repository } from '../../shared/git/repository.js';
import { type Description, readDescription } from './description.js';

export interface Sibling {
  name: string;
  /** From the repository's root: empty, or ending in a slash. */
  prefix: string;
  description: Description;
}

// A package in one of these is a fixture, or a copy of an installed one.
const NOT_A_SIBLING = /(^|\/)(tests|inst|renv|revdep)\//;

export async function siblingsIn(repository: Repository): Promise<Sibling[]> {
  const paths = (await repository.indexEntries()).map(({ path }) => path);
  const files = paths.filter((path) => posix.basename(path) === 'DESCRIPTION');
  return files.flatMap((file) => {
    const prefix = file.slice(0, -'DESCRIPTION'.length);
    const path = join(repository.root, file);
    if (prefix === repository.prefix || NOT_A_SIBLING.test(file) || !existsSync(path)) return [];
    const description = readDescription(readFileSync(path, 'utf8'));
    const name = description.get('Package');
    return name === undefined ? [] : [{ name, prefix, description }];
  });
}

/** By name, the path to each from the package at `prefix`. */
export function pathsToSiblings(siblings: Sibling[], prefix: string): Map<string, string> {
  return new Map(siblings.map((own) => [own.name, posix.relative(`/${prefix}`, `/${own.prefix}`)]));
}
