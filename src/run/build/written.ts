// Asks R which tests are written in a package, and what each of them calls.
import { isUnderR } from '../../shared/file-kinds.js';
import { BASE_R_ONLY } from '../../shared/launch/r-launcher.js';
import { forR } from '../../shared/launch/r-platform.js';
import type { IgnoredChecks } from '../../shared/model.js';
import type { Recipe } from './recipe.js';

export interface ParsedTest {
  name?: string;
  line?: number | null;
  body: string;
  calls: string[];
  /** For each call, the names of the package's functions, one on a line. */
  functions: string[];
  inner: string[];
  inputs: string[];
}

export interface WrittenFile {
  file: string;
  tests: ParsedTest[];
  /** What it does outside any test. */
  rest: ParsedTest;
  usesChance: boolean;
}

export interface WrittenDirectory {
  dir: string;
  /** Those that its framework runs. */
  files: WrittenFile[];
  /** Others that have tests, which those may load. */
  loadedFiles: WrittenFile[];
  ignoredChecks?: IgnoredChecks[];
}

/** See `NameFacts` in the model. Here a statement is still its text. */
export interface WrittenName {
  arguments?: string[];
  passesDots: boolean;
  uses: string[];
  classes: string[];
  isAlias: boolean;
  statements: string[];
}

/** What `r/tasks/written.R` returns. */
export interface Written {
  /** What the package defines, and the text of each value. */
  names: string[];
  values: string[];
  facts: WrittenName[];
  /** Of a project: the file of each name, and the files that do not parse. */
  files?: string[];
  unparsed: string[];
  dataSets: string[];
  directories: WrittenDirectory[];
  scripts: WrittenFile[];
}

export async function readWritten(recipe: Recipe): Promise<Written | undefined> {
  const { directories, scripts, declaredFiles } = recipe.inspection;
  const { leftOut, project } = recipe.sources;
  const known = directories.filter(({ framework }) => framework !== undefined);
  const isKnown = (dir: string): boolean => known.some((directory) => directory.dir === dir);
  const declared = [...declaredFiles].flatMap(([dir, files]) => (isKnown(dir) ? [] : files));
  const plain = scripts.filter(({ calls }) => calls.length === 0).map(({ file }) => file);
  const settings = {
    root: forR(recipe.source.root),
    ignored: leftOut.map(({ path }) => path).filter(isUnderR),
    files: project?.codeFiles,
    dirs: known.map(({ dir }) => dir),
    frameworks: known.map(({ framework = '' }) => framework),
    scripts: [...plain, ...declared],
  };
  const { result } = await recipe.r.task<Written>('written', settings, BASE_R_ONLY);
  return result;
}
