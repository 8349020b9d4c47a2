// What will run, and why the rest will not.
import type { Group, Skip } from '../../shared/model.js';
import { listOf, quote } from '../../shared/text/words.js';
import { UserError } from '../../shared/user-error.js';
import type { Config } from '../config/config.js';
import type { Shard } from '../config/values.js';
import type { Packages } from './inspection.js';

export interface PlannedGroup extends Group {
  slow: boolean;
  /** Whether its runner script should reach it, with the flags as they are. */
  live?: boolean;
  /** What to say if the group's runner script ends without reaching it. */
  ifUnreached?: Skip;
}

/** One script to run in R. */
export interface Job {
  /** Absent for a declared directory of a framework. */
  script?: string;
  /** The groups that it is expected to run. A declared job runs only this one. */
  groups: string[];
  declared?: { dir: string; framework?: string; env: Record<string, string> };
  /**
   * `plain` is a test itself. `perhaps` is run only in case it calls a framework in a way that
   * could not be read. `template` is a `.Rin` file, which writes more scripts.
   */
  role: 'runner' | 'plain' | 'perhaps' | 'template';
  /** Where R starts, from the package. By default that is the script's directory. */
  startsIn?: string;
  /** The template that wrote its script. */
  madeBy?: string;
}

export interface Plan {
  groups: PlannedGroup[];
  jobs: Job[];
  declared: boolean;
  /** If set, a runner script may test no other directory, even one that could not be foreseen. */
  only?: string[];
}

export interface Choice extends Pick<Config, 'groups' | 'filter' | 'shard'> {
  /** How to run slow groups, if they are to be skipped. */
  slowRemedy?: string;
  /** Groups that the head skips as slow, which the base must skip too. */
  alsoSkip?: string[];
}

export function slowSkip(
  name: string,
  slow: boolean,
  { slowRemedy, alsoSkip = [] }: Pick<Choice, 'slowRemedy' | 'alsoSkip'>,
  reason: string,
): Skip | undefined {
  if (slowRemedy === undefined) return undefined;
  if (!slow && !alsoSkip.includes(name)) return undefined;
  return { cause: 'slow', reason, remedy: slowRemedy };
}

export const filterSkip = (filter = ''): Skip => ({
  cause: 'filter',
  reason: `none of its files matches the filter ${quote(filter)}`,
  remedy: 'Change `filter` to run this group.',
});

/**
 * Plain scripts are dealt out here. A framework's files are dealt out by the probe, which sees the
 * framework's list.
 */
export function scriptsInShard(scripts: string[], shard: Shard | undefined): string[] {
  if (!shard) return scripts;
  return scripts.filter((_, position) => position % shard.total === shard.index - 1);
}

function installCommands(packages: string[], siblings: Packages['siblings']): string[] {
  const served = packages.filter((name) => !siblings?.has(name)).map((name) => `"${name}"`);
  const names = served.length > 1 ? `c(${served.join(', ')})` : served.join();
  const paths = packages.flatMap((name) => siblings?.get(name) ?? []);
  return [
    ...(served.length > 0 ? [`${quote(`install.packages(${names})`)} in R`] : []),
    ...paths.map((path) => `${quote(`R CMD INSTALL ${path}`)} from the package's directory`),
  ];
}

/**
 * The end of a sentence, for a terminal or for a workflow. A package of the same repository is on
 * no server, or is another version there.
 */
export function howToInstall(
  packages: string[],
  { requires = [], suggests = [], siblings, isTerminal }: Partial<Packages>,
): string {
  if (isTerminal) return `run ${listOf(installCommands(packages, siblings))}`;
  const references = packages.map((name) => {
    const path = siblings?.get(name);
    return path === undefined ? `any::${name}` : `local::${path}`;
  });
  const line = quote(`extra-packages: ${references.join(', ')}`);
  const unlisted = packages.filter((name) => ![...requires, ...suggests].includes(name));
  const orList = unlisted.length > 0 ? `, or list ${listOf(unlisted)} in DESCRIPTION` : '';
  return `add ${line} to the step r-lib/actions/setup-r-dependencies${orList}`;
}

export class MissingPackages extends UserError {
  readonly remedy: string;

  constructor(
    readonly packages: string[],
    neededBy: string,
    known: Partial<Packages>,
  ) {
    const are = packages.length === 1 ? 'is' : 'are';
    const them = packages.length === 1 ? 'it' : 'them';
    const remedy = `To install ${them}, ${howToInstall(packages, known)}.`;
    super(
      `${listOf(packages.map(quote))} ${are} not installed, and ${neededBy} ${them}. ${remedy}`,
    );
    this.remedy = remedy;
  }
}
