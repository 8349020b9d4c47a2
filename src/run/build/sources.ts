// R CMD build makes the sources that are installed, so that none of its rules is copied here.
import { cpSync, readdirSync, rmSync } from 'node:fs';
import { join, posix } from 'node:path';
import { globSync } from 'tinyglobby';
import type { Inspection } from '../../input/plan/inspection.js';
import { codeFilesOf } from '../../input/project.js';
import { mayBeReadByTests } from '../../shared/file-kinds.js';
import { BASE_R_ONLY } from '../../shared/launch/r-launcher.js';
import { describeExit, forR } from '../../shared/launch/r-platform.js';
import { isWithin } from '../../shared/repository-paths.js';
import { shareIfSame } from '../../shared/system/large-files.js';
import { lastLines } from '../../shared/text/words.js';
import { UserError } from '../../shared/user-error.js';
import { buildProblem, InstallFailure } from './build-failure.js';
import { type Recipe, runLogged } from './recipe.js';

const FLAGS = ['--no-build-vignettes', '--no-manual', '--no-resave-data', '--compression=none'];
// R's default. Another tar may take the "C:" of a path for a host, or write what R cannot read.
const OWN_TAR = { R_BUILD_TAR: 'internal' };

/** A file or a directory that the checkout has and the build has not. */
export interface LeftOut {
  path: string;
  isDirectory: boolean;
  /** The line of .Rbuildignore that matches it. Absent if R leaves it out by a rule of its own. */
  rule?: { line: number; pattern: string };
  /** It belongs to the tests, and is only kept from CRAN, so we have put it back. */
  isRestored: boolean;
}

export interface BuiltSources {
  /** What R CMD build made, with the restored files. It is only read. */
  root: string;
  leftOut: LeftOut[];
  /** Set if it is no package. Then nothing is built, and `root` is the copy that was taken. */
  project?: { codeFiles: string[] };
}

/** What `r/tasks/unpack.R` returns, column by column. */
interface Unpacked {
  paths: string[];
  isDirectory: boolean[];
  lines: (number | null)[];
  patterns: string[];
}

function leftOutOf({ paths, isDirectory, lines, patterns }: Unpacked, dirs: string[]): LeftOut[] {
  const lineOf = new Map(paths.map((path, index) => [path, lines[index]]));
  const inheritedLine = (path: string): number | undefined =>
    path === '.'
      ? undefined
      : (inheritedLine(posix.dirname(path)) ?? lineOf.get(path) ?? undefined);

  const leftOut = paths.map((path, index): LeftOut => {
    const line = inheritedLine(path);
    const rule = line === undefined ? undefined : { line, pattern: patterns[line - 1] ?? '' };
    const isRestored = rule !== undefined && dirs.some((dir) => isWithin(path, dir));
    return { path, isDirectory: isDirectory[index] ?? false, rule, isRestored };
  });
  // R drops a directory that .Rbuildignore has emptied, which is then that file's doing.
  return leftOut.map((own) => {
    if (!own.isDirectory || own.rule) return own;
    const files = leftOut.filter((other) => !other.isDirectory && isWithin(other.path, own.path));
    const [first] = files;
    if (!first || files.some(({ rule }) => !rule)) return own;
    return { ...own, rule: first.rule, isRestored: files.some(({ isRestored }) => isRestored) };
  });
}

function testDirectories({ directories, declaredFiles }: Inspection): string[] {
  const ofFrameworks = directories.filter(({ framework }) => framework !== undefined);
  return ['tests', ...ofFrameworks.map(({ dir }) => dir), ...declaredFiles.keys()];
}

/** Throws an `InstallFailure` if R refuses the package. */
export async function buildSources(
  tools: Omit<Recipe, 'sources' | 'withHelp'>,
): Promise<BuiltSources> {
  const { source, inspection, r, progress } = tools;
  if (!inspection.isPackage) {
    const scripts = inspection.scripts.map(({ file }) => file);
    const codeFiles = codeFilesOf(source.root, [...testDirectories(inspection), ...scripts]);
    return { root: source.root, leftOut: [], project: { codeFiles } };
  }

  progress.stage(`Building ${source.name}`);
  const dir = r.newDirectory('sources-');

  const { log, hasPassed } = await runLogged(
    ['build', ...FLAGS, forR(source.root)],
    { cwd: dir, env: OWN_TAR },
    tools,
  );
  const archive = readdirSync(dir).find((name) => name.endsWith('.tar'));
  if (!hasPassed || !archive) throw new InstallFailure([buildProblem(log, source.root)]);

  const root = join(dir, 'built', source.name);
  const settings = {
    archive: forR(join(dir, archive)),
    source: forR(source.root),
    target: forR(root),
  };
  const { result, exit: ending } = await r.task<Unpacked>('unpack', settings, BASE_R_ONLY);
  r.signal.throwIfAborted();
  if (!result) {
    throw new UserError(
      `What R CMD build made could not be unpacked: ${describeExit(ending)}. ` +
        `Check that the temporary directory has room.\n${lastLines(ending.stderr, 10)}`,
    );
  }
  rmSync(join(dir, archive));
  const leftOut = leftOutOf(result, testDirectories(inspection));
  for (const { path } of leftOut.filter((own) => own.isRestored && !own.isDirectory)) {
    cpSync(join(source.root, path), join(root, path), { dereference: true });
  }
  const built = globSync('**', { cwd: root, dot: true, followSymbolicLinks: false });
  for (const file of built.filter(mayBeReadByTests))
    shareIfSame(join(source.root, file), join(root, file));
  return { root, leftOut };
}

/** R CMD check would not find these scripts and directories, so nothing runs them by itself. */
export function withoutLeftOut(inspection: Inspection, leftOut: LeftOut[]): Inspection {
  const paths = new Set(leftOut.map(({ path }) => path));
  const { scripts, templates, directories } = inspection;
  return {
    ...inspection,
    scripts: scripts.map((script) => ({ ...script, ignored: paths.has(script.file) })),
    templates: templates.filter((file) => !paths.has(file)),
    directories: directories.map((own) => ({ ...own, ignored: paths.has(own.dir) })),
  };
}
