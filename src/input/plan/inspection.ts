// What `r/tasks/inspect.R` finds out about R and a package. Paths are relative to the package.
import type { Environment } from '../../shared/text/secrets.js';
import type { DeclaredGroup } from '../config/groups.js';

/** A call to a framework in a runner script. */
export interface FrameworkCall {
  framework: string;
  /** Absent if only running the script can tell. */
  dir?: string;
  /** Whether it may be reached with the flags as they are. */
  live: boolean;
  needsNotCran: boolean;
  flags: string[];
  conditions: string[];
}

export interface Script {
  file: string;
  /** R CMD build leaves it out. That is known only after the build. */
  ignored?: boolean;
  calls: FrameworkCall[];
  /** Whether it does more than set up those calls. */
  checks: boolean;
  /** Of a project: where it is written to start, if that is not `tests`. */
  startsIn?: string;
}

export interface TestDirectory {
  dir: string;
  framework?: string;
  ignored?: boolean;
  /** Whether a plain script seems to source() its files. */
  sourced: boolean;
}

export interface Inspection {
  package: string;
  /** False for a project, which is not built or installed. */
  isPackage: boolean;
  /** Directories without a runner, which run beside the scripts unless the user declares groups. */
  defaultGroups?: DeclaredGroup[];
  /** The simple options that R has in the directory, serialized by R. */
  profileOptions: string;
  rVersion: string;
  system: string;
  rBin: string;
  libraries: string[];
  installed: Set<string>;
  /** The variables that R has in the package's directory, so with those of .Renviron. */
  env: Environment;
  requires: string[];
  suggests: string[];
  /** The other packages of the repository, each with the path to it. */
  siblings?: Map<string, string>;
  /** Whether the user is at a terminal, and so installs packages by hand. */
  isTerminal?: boolean;
  /** Whether DESCRIPTION asks for `bootstrap.R` to be run before a build. */
  wantsBootstrap: boolean;
  /** The options for covr that .Rprofile sets, serialized by R. */
  covrOptions?: string;
  /** For each framework, the names of the files that it runs. */
  filePatterns: Record<string, string | undefined>;
  frameworks: string[];
  scripts: Script[];
  /** Of a project: files in `tests` that do not run alone, and that no script sources. */
  leftToFramework: string[];
  /** `tests/*.Rin`, from which R CMD check makes more scripts. */
  templates: string[];
  directories: TestDirectory[];
  /** R files in `tests` and in declared directories that the filter leaves out. */
  unmatched: string[];
  /** The R files in each declared directory that exists. */
  declaredFiles: Map<string, string[]>;
}

/** What advice on a missing package goes by. */
export type Packages = Pick<Inspection, 'requires' | 'suggests' | 'siblings' | 'isTerminal'>;

export function frameworkIn(dir: string, directories: TestDirectory[]): string | undefined {
  return directories.find((directory) => directory.dir === dir)?.framework;
}
