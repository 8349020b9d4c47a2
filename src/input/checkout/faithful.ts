// The base borrows the head's job: its packages, its variables and its generated files. If the
// change alters those, the base may fail or skip because of the change, and then it proves nothing.
// So the base is trusted only if each changed file is known to be harmless to it.
import { posix } from 'node:path';
import { keyOf, unique } from '../../shared/collections.js';
import {
  isOfPackage,
  isOnlyProse,
  mayAlterDependents,
  mayAlterGenerated,
} from '../../shared/file-kinds.js';
import { isWithin } from '../../shared/repository-paths.js';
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
  /** The job's packages, for a project. It need not declare those that it loads. */
  installed?: Set<string>;
  /** The files that git ignores and the base takes from the checkout, from the package. */
  lent: string[];
  /** Whether a path from the repository's root is one that each side has for itself. */
  isOwn: (path: string) => boolean;
  /** False in a terminal, where no workflow has run. */
  isJob: boolean;
  /** The text of the files that set the run up. */
  jobText: string;
  /**
   * Variables that the code reads and that lead into the checkout, each with the path from its
   * root.
   */
  checkoutVariables: [name: string, path: string][];
}

const LOCKFILE = /(^|\/)(renv\.lock|pkg\.lock|rv\.lock|packrat\/packrat\.lock)$/;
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
  const kept = unique(differing.map(nameIn)).filter((name) => {
    return oldNames.includes(name) && newNames.includes(name);
  });
  const versionsIn = (entries: string[], name: string): string =>
    keyOf(unique(entries.filter((entry) => entry.startsWith(`${name}(`))).sort());
  const altered = kept.filter((name) => versionsIn(old, name) !== versionsIn(now, name));
  const isFreed = (name: string): boolean => versionsIn(now, name) === keyOf([]);
  const pinned = altered.filter((name) => !isFreed(name));
  // R refuses to install the base with too old a version of what it imports, so that cannot hide.
  const freed = altered.filter((name) => isFreed(name) && !neededToLoad(before).includes(name));
  const causes: string[] = [];
  if (dropped.length > 0) causes.push(`drops ${names(dropped)} from DESCRIPTION`);
  if (pinned.length > 0) causes.push(`asks for another version of ${names(pinned)}`);
  if (freed.length > 0) causes.push(`drops the version requirement of ${names(freed)}`);

  // A new source is harmless if it is only that of a new dependency.
  const added = newNames.filter((name) => !oldNames.includes(name));
  const isOfAdded = (entry: string): boolean =>
    entry.split(/[^\w.]+/).some((word) => added.includes(word));
  for (const field of SOURCES_OF_PACKAGES) {
    const [was, is] = [entriesOf(before, field), entriesOf(after, field)];
    const isKept = was.every((entry) => is.includes(entry));
    const isHarmless = isKept && is.every((entry) => was.includes(entry) || isOfAdded(entry));
    if (!isHarmless) causes.push(`alters ${quote(field)} in DESCRIPTION`);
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

/** The other package that holds a path, if any. One package may lie inside another. */
function siblingWith(path: string, { prefix, siblings }: Borrowing): Sibling | undefined {
  const prefixes = [prefix, ...siblings.map((sibling) => sibling.prefix)];
  const innermost = prefixes
    .filter((own) => path.startsWith(own))
    .sort()
    .at(-1);
  return siblings.find((sibling) => sibling.prefix === innermost);
}

function alteredSiblings(dependencies: string[], changed: string[], of: Borrowing): string[] {
  const isAltered = (sibling: Sibling): boolean =>
    changed.some(
      (path) =>
        siblingWith(path, of) === sibling && mayAlterDependents(path.slice(sibling.prefix.length)),
    );
  const needed = neededSiblings([...dependencies, ...(of.installed ?? [])], of.siblings);
  const altered = needed.filter(isAltered).map(({ name }) => name);
  if (altered.length === 0) return [];
  const why = of.installed ? 'this job has installed' : 'this package depends on';
  return [`alters ${names(altered)}, which ${why}`];
}

/** We install no project, so `library()` finds what an earlier step has made of the head. */
function alteredOwnPackage(description: Description, changed: string[], of: Borrowing): string[] {
  const name = description.get('Package') ?? '';
  const isInstalledPart = (path: string): boolean => {
    const own = fromPackage(path, of.prefix);
    return path.startsWith(of.prefix) && isOfPackage(own) && mayAlterDependents(own);
  };
  const isAltered = of.installed?.has(name) && changed.some(isInstalledPart);
  return isAltered ? [`alters ${quote(name)}, which this job has installed`] : [];
}

function alteredGeneratedFiles(changed: string[], { prefix, lent }: Borrowing): string[] {
  const mayAlter = (path: string): boolean => mayAlterGenerated(fromPackage(path, prefix), lent);
  if (lent.length === 0 || !changed.some(mayAlter)) return [];
  return [`may alter ${names(lent.map((file) => prefix + file))}, which an earlier step wrote`];
}

const fromPackage = (path: string, prefix: string): string =>
  path.startsWith(prefix) ? path.slice(prefix.length) : path;

/** Code that finds the checkout by a variable reads the head's files, at the base too. */
function alteredCheckoutFiles(
  changed: string[],
  { prefix, checkoutVariables }: Borrowing,
): string[] {
  const readable = changed.filter((path) => !isOnlyProse(fromPackage(path, prefix)));
  return checkoutVariables.flatMap(([variable, dir]) => {
    const paths = readable.filter((path) => isWithin(path, dir));
    return paths.length > 0
      ? [`alters ${names(paths)}, which the tests may read through ${quote(variable)}`]
      : [];
  });
}

function isHarmless(path: string, of: Borrowing): boolean {
  const sibling = siblingWith(path, of);
  const own = fromPackage(path, sibling?.prefix ?? of.prefix);
  // These two are judged by their content.
  if (own === 'DESCRIPTION' || LOCKFILE.test(path) || isOnlyProse(own)) return true;
  if (path.startsWith('.github/')) return !of.isJob;
  // An earlier step may have run it, as it would a script that fills a database.
  const isRunByUs = own === 'NAMESPACE' || /^tests\/[^/]+\.[rR]$/.test(own);
  if (!isRunByUs && of.jobText.includes(own)) return false;
  return sibling ? isOfPackage(own) : of.isOwn(path);
}

function unknownChanges(changed: string[], borrowing: Borrowing): string[] {
  const paths = changed.filter((path) => !isHarmless(path, borrowing));
  return paths.length > 0
    ? [`alters ${names(paths)}, which may have set up what the tests need`]
    : [];
}

/** What the change does to the base's surroundings. Each completes "This change …". */
export interface Unfaithful {
  causes: string[];
  /** Whether the cache's key covers all of them, as it does the content of generated files. */
  areInKey: boolean;
}

export async function whyUnfaithful(borrowing: Borrowing): Promise<Unfaithful> {
  const texts = await borrowing.read(`${borrowing.prefix}DESCRIPTION`);
  const before = readDescription(texts.before);
  const changed = await realChanges(borrowing);
  const others = [
    ...alteredDependencies(before, readDescription(texts.after)),
    ...(await alteredLockfiles(borrowing)),
    ...alteredSiblings(dependenciesOf(before).map(nameIn), changed, borrowing),
    ...alteredOwnPackage(before, changed, borrowing),
    ...alteredCheckoutFiles(changed, borrowing),
    ...unknownChanges(changed, borrowing),
  ];
  return {
    causes: [...others, ...alteredGeneratedFiles(changed, borrowing)],
    areInKey: others.length === 0,
  };
}
