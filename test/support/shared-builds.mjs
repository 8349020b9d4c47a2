// Node loads this before the bundle. Most tests have the same small package, so R builds and
// installs it for the first of them, and the others get a copy of what R made.
import childProcess from 'node:child_process';
import { createHash } from 'node:crypto';
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join, relative } from 'node:path';

const STORE = new URL(import.meta.url).searchParams.get('store');
// With these a build may read, or write, outside the package.
const RUNS_PROGRAMS = /^(src|configure|cleanup)\b/;
const NOT_INSTALLED = /^(tests|NOTES)\b/;
const TIME_OF_BUILD = /^Packaged: .*/m;

/** Each of the two commands reads a package, and fills an empty directory. */
function buildOf(args, { cwd }) {
  const [, , command, flag, library] = args;
  const source = args.at(-1);
  if (command === 'build') return { command, source, target: cwd };
  const isPlainInstall = command === 'INSTALL' && flag === '-l' && args.length === 6;
  return isPlainInstall ? { command, source, target: library } : undefined;
}

/** Undefined if it may not be shared. R code that reads a variable while it installs is not seen. */
function keyOf({ command, source }, program, { R_LIBS }) {
  const hash = createHash('sha256').update([command, program, R_LIBS].join('\0'));
  const entries = readdirSync(source, { recursive: true, withFileTypes: true });
  for (const entry of entries) {
    const path = join(entry.parentPath, entry.name);
    const name = relative(source, path);
    if (entry.isSymbolicLink() || RUNS_PROGRAMS.test(name)) return undefined;
    if (command === 'INSTALL' && NOT_INSTALLED.test(name)) continue;
    const content = entry.isFile() ? readFileSync(path, 'latin1') : '';
    hash.update(`${name}\0${content.replace(TIME_OF_BUILD, '')}\0`);
  }
  return hash.digest('hex');
}

/** Another test must never find half of a build. */
function keep(target, kept) {
  const unfinished = mkdtempSync(join(STORE, 'unfinished-'));
  cpSync(target, unfinished, { recursive: true });
  try {
    renameSync(unfinished, kept);
  } catch (error) {
    if (!existsSync(kept)) throw error;
  }
}

const { spawn } = childProcess;

childProcess.spawn = (program, args, options) => {
  const build = args[1] === 'CMD' ? buildOf(args, options) : undefined;
  const key = build && keyOf(build, program, options.env);
  if (!key) return spawn(program, args, options);

  const kept = join(STORE, key);
  if (existsSync(kept)) {
    cpSync(kept, build.target, { recursive: true });
    // The caller waits for a process, and this one succeeds at once.
    return spawn(program, ['RHOME'], options);
  }
  return spawn(program, args, options).on('exit', (code) => {
    if (code === 0 && existsSync(build.target)) keep(build.target, kept);
  });
};
syncBuiltinESMExports();
