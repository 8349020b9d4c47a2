// Reads the package's R code as text, for hints on how it must be run.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { globSync } from 'tinyglobby';
import { unique } from '../../shared/collections.js';

export interface SourceHints {
  /** The R files of the package and of its tests. */
  files: string[];
  /** Files that behave differently under covr, or outside R CMD check. */
  awareOfCovr: string[];
  /** Files that may start another process, whose work covr counts only when it ends. */
  startingProcesses: string[];
  usesHelp: boolean;
  /** The environment variables that the code reads. */
  flags: string[];
}

export const ASKS_ABOUT_COVR =
  /R_COVR|\bin_covr\b|\bskip_on_covr\b|_R_CHECK_PACKAGE_NAME_|\bis_R_CMD_check\b|(Loaded|Namespace)\(["']covr["']|["']covr["'] *%in%/;
const USES_HELP =
  /\b(help|help\.search|example|test_examples?|Rd_db|Rd2\w+|codoc|undoc|checkDoc\w+|testInstalledPackage)\s*\(|\.getHelpFile|fetchRdDB|^\s*\?\w|["'](help|html)["'] *, *package/m;
const PROCESS_PACKAGES =
  /\b(callr|processx|parallel|future|mirai|foreach|shinytest2?|pkgbuild|devtools|remotes|pak|rcmdcheck|quarto)\b/;
const PROCESS_FUNCTIONS =
  /\b(Rscript|Rcmd|install\.packages|exec_(wait|internal|background)|(system2?|shell|pipe)(?=\s*\()|mc(l|m)apply|make\w*Cluster)\b/;
const READS_VARIABLE = /(?:getenv|envvar\w*|env_var\w*)\s*\(\s*(?:x\s*=\s*)?["']([\w.]+)["']/gi;
// A variable's name may be kept in another variable or passed to a helper.
const LOOKS_LIKE_VARIABLE = /["']([A-Z_][A-Z0-9_]+)["']/g;
const COMMENT_LINE = /^[ \t]*#.*/gm;

function codeFilesIn(root: string, dir: string): string[] {
  const files = globSync(['**/*.{R,r,S,s,q}', '**/test-*.md'], { cwd: join(root, dir) });
  return files.map((file) => `${dir}/${file}`);
}

/** `others` are files of code that are not under `R/`. */
export function hintsFor(root: string, testDirs: string[], others: string[] = []): SourceHints {
  const dirs = unique(['R', 'tests', ...testDirs]);
  const awareOfCovr: string[] = [];
  const startingProcesses: string[] = [];
  const flags = new Set<string>();
  let usesHelp = false;
  const files = unique([...dirs.flatMap((dir) => codeFilesIn(root, dir)), ...others]);
  for (const file of files) {
    const code = readFileSync(join(root, file), 'latin1').replace(COMMENT_LINE, '');
    if (ASKS_ABOUT_COVR.test(code)) awareOfCovr.push(file);
    if (PROCESS_PACKAGES.test(code) || PROCESS_FUNCTIONS.test(code)) startingProcesses.push(file);
    usesHelp ||= USES_HELP.test(code);
    for (const pattern of [READS_VARIABLE, LOOKS_LIKE_VARIABLE]) {
      for (const [, name = ''] of code.matchAll(pattern)) flags.add(name);
    }
  }
  return { files, awareOfCovr, startingProcesses, usesHelp, flags: [...flags].sort() };
}
