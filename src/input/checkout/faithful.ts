// The base borrows the head's job: its packages and its generated files. If the change alters
// those, the base may fail or skip because of the change, and then it proves nothing.
import { posix } from 'node:path';
import { keyOf, unique } from '../../shared/collections.js';
import { isOfTests, mayAlterDependents, mayBeReadInCheckout } from '../../shared/file-kinds.js';
import { quote, someOf } from '../../shared/text/words.js';
import {
  dependenciesOf,
  type Description,
  entriesOf,
  nameIn,
  neededToLoad,
  readDescription,
} from './description.js';
import type { Sibling } from './siblings.js';

export interface Borrowing {
  prefix: string;
  /** Every path of the repository that the change touches. */
  changed: string[];
  /** A file's text at the base and in the head. Empty where it is absent. */
  read: (path: string) => Promise<{ before: string; after: string }>;
  siblings: Sibling[];
  /** The files that git ignores and the base takes from the checkout, from the package. */
  lent: string[];
  /** The environment variables that the code reads. */
  variables: string[];
}

const LOCKFILE = /(^|\/)(renv\.lock|pkg\.lock|rv\.lock|packrat\/packrat\.lock)$/;
const STARTUP_FILES = ['.Renviron', '.Rprofile'];
const NAME_THE_CHECKOUT = ['GITHUB_WORKSPACE', 'CI_PROJECT_DIR'];
const SOURCES_OF_PACKAGES = ['Remotes', 'Additional_repositories'];
const ONLY_A_RELEASE = ['Version', 'Date'];

const names = (items: string[]): string => someOf(unique(items).map(quote));

function alteredDependencies(before: Description, after: Description): string[] {
  const old = dependenciesOf(before);
  const now = dependenciesOf(after);
  const oldNames = old.map(nameIn);
  const newNames = now.map(nameIn);
  const dropped = oldNames.filter((name) => !newNames.includes(name));
  const differing = [...old, ...now].filter((entry) => old.includes(entry) !== now.includes(entry));
  const altered = differing.map(nameIn).filter((name) => {
    return oldNames.includes(name) && newNames.includes(name);
  });
  const causes: string[] = [];
  if (dropped.length > 0) causes.push(`drops ${names(dropped)} from DESCRIPTION`);
  if (altered.length > 0) causes.push(`asks for another version of ${names(altered)}`);

  // A new source is harmless if it is only that of a new dependency.
  const added = newNames.filter((name) => !oldNames.includes(name));
  const isOfAdded = (entry: string): boolean =>
    entry.split(/[^\w.]+/).some((word) => added.includes(word));
  for (const field of SOURCES_OF_PACKAGES) {
    const [was, is] = [entriesOf(before, field), entriesOf(after, field)];
    const isKept = was.every((entry) => is.includes(entry));
    const isHarmless = isKept && is.every((entry) => was.includes(entry) || isOfAdded(entry));
    if (!isHarmless) causes.push(`alters ${quote(field)}`);
  }
  return causes;
}

/** True only for a lockfile of renv's that has gained packages, and has not changed otherwise. */
function onlyGainsPackages(before: string, after: string): boolean {
  interface Lockfile {
    R?: unknown;
    Packages: Record<string, unknown>;
  }
  try {
    const [old, now] = [JSON.parse(before) as Lockfile, JSON.parse(after) as Lockfile];
    const isKept = ([name, record]: [string, unknown]): boolean =>
      keyOf(record) === keyOf(now.Packages[name]);
    return keyOf(old.R) === keyOf(now.R) && Object.entries(old.Packages).every(isKept);
  } catch {
    return false;
  }
}

async function alteredLockfiles({ prefix, changed, read }: Borrowing): Promise<string[]> {
  const causes: string[] = [];
  for (const path of changed.filter((own) => LOCKFILE.test(own))) {
    const isOfAnotherDirectory = !prefix.startsWith(path.replace(LOCKFILE, '$1'));
    if (isOfAnotherDirectory) continue;
    const { before, after } = await read(path);
    if (!onlyGainsPackages(before, after)) causes.push(`alters ${quote(path)}`);
  }
  return causes;
}

/** Without a DESCRIPTION in which only the version number is new. */
async function realChanges({ changed, read }: Borrowing): Promise<string[]> {
  const content = (text: string): string =>
    keyOf([...readDescription(text)].filter(([field]) => !ONLY_A_RELEASE.includes(field)));
  const paths: string[] = [];
  for (const path of changed) {
    const texts = posix.basename(path) === 'DESCRIPTION' ? await read(path) : undefined;
    if (!texts || content(texts.before) !== content(texts.after)) paths.push(path);
  }
  return paths;
}

/** Those that the package needs, and those that they need in turn. */
function neededSiblings(dependencies: string[], siblings: Sibling[]): Sibling[] {
  const needed = new Set(siblings.filter(({ name }) => dependencies.includes(name)));
  for (const { description } of needed) {
    const own = neededToLoad(description);
    for (const sibling of siblings.filter(({ name }) => own.includes(name))) needed.add(sibling);
  }
  return [...needed];
}

function alteredSiblings(dependencies: string[], changed: string[], of: Borrowing): string[] {
  const prefixes = [of.prefix, ...of.siblings.map(({ prefix }) => prefix)];
  // One package may lie inside another.
  const ownerOf = (path: string): string | undefined =>
    prefixes
      .filter((prefix) => path.startsWith(prefix))
      .sort()
      .at(-1);
  const isAltered = ({ prefix }: Sibling): boolean =>
    changed.some((path) => {
      const own = path.slice(prefix.length);
      return ownerOf(path) === prefix && mayAlterDependents(own);
    });
  const altered = neededSiblings(dependencies, of.siblings).filter(isAltered);
  if (altered.length === 0) return [];
  return [`alters ${names(altered.map(({ name }) => name))}, which this package depends on`];
}

/** Nothing shows what a file was generated from, so any change outside tests and prose counts. */
function alteredGeneratedFiles(changed: string[], { prefix, lent }: Borrowing): string[] {
  const hasTestsLent = lent.some(isOfTests);
  const mayAlter = (path: string): boolean => {
    const own = path.startsWith(prefix) ? path.slice(prefix.length) : path;
    return !own.endsWith('.md') && (hasTestsLent || !isOfTests(own));
  };
  if (lent.length === 0 || !changed.some(mayAlter)) return [];
  return [`may alter ${names(lent.map((file) => prefix + file))}, which an earlier step wrote`];
}

/** Both sides get the libraries and variables that R has in the head's checkout. */
function alteredStartupFiles({ prefix, changed }: Borrowing): string[] {
  const paths = STARTUP_FILES.map((name) => prefix + name);
  return paths.filter((path) => changed.includes(path)).map((path) => `alters ${quote(path)}`);
}

/** Code that finds the checkout by a variable reads the head's files, at the base too. */
function alteredCheckoutFiles(changed: string[], { prefix, variables }: Borrowing): string[] {
  const variable = NAME_THE_CHECKOUT.find((name) => variables.includes(name));
  const others = changed.filter((path) => {
    const own = path.startsWith(prefix) ? path.slice(prefix.length) : '';
    return !path.endsWith('.md') && mayBeReadInCheckout(own);
  });
  if (variable === undefined || others.length === 0) return [];
  return [`alters ${names(others)}, which the tests may read through ${quote(variable)}`];
}

/** What the change does to the base's surroundings. Each completes "This change …". */
export async function whyUnfaithful(borrowing: Borrowing): Promise<string[]> {
  const texts = await borrowing.read(`${borrowing.prefix}DESCRIPTION`);
  const before = readDescription(texts.before);
  const changed = await realChanges(borrowing);
  return [
    ...alteredDependencies(before, readDescription(texts.after)),
    ...(await alteredLockfiles(borrowing)),
    ...alteredSiblings(dependenciesOf(before).map(nameIn), changed, borrowing),
    ...alteredGeneratedFiles(changed, borrowing),
    ...alteredStartupFiles(borrowing),
    ...alteredCheckoutFiles(changed, borrowing),
  ];
}
