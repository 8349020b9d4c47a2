// Installs the package into a temporary library.
import { existsSync, mkdirSync, mkdtempSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { isAbsolute, join } from 'node:path';
import type { Problem } from '../model.js';
import { installDiagnostics } from '../messages/install-log.js';
import { cleanText } from '../text/clean.js';
import type { Environment } from '../text/secrets.js';
import { lastLines, oneLine, shorten } from '../text/words.js';
import { copyPackage } from './copy.js';
import { Places } from '../messages/place-checker.js';
import { pathInside, rProgram } from '../system/platform.js';
import { runProcess } from '../system/process.js';
import { forR, runTask } from './r-job.js';
import { contextOf, type Installation, type Subject } from './subject.js';

export class InstallFailure extends Error {
  constructor(readonly problems: Problem[]) {
    super(problems[0]?.message);
  }
}

export function copyOf(
  subject: Subject,
  parent = mkdtempSync(join(subject.scratch, 'copy-')),
): string {
  const copy = join(parent, subject.inspection.package);
  copyPackage(subject.root, copy, [subject.config.cacheDir ?? '', subject.scratch]);
  return copy;
}

export function prepareBuild(subject: Subject): { dir: string; source: string; library: string } {
  const dir = mkdtempSync(join(subject.scratch, 'build-'));
  const library = join(dir, 'library');
  mkdirSync(library);
  return { dir, library, source: copyOf(subject, join(dir, 'source')) };
}

/** Nothing is byte-compiled while building: the tests compile just what they need, which is quicker. */
export const buildVariables = (
  { inspection }: Subject,
  jobs = availableParallelism(),
): Environment => ({
  R_COMPILE_PKGS: '0',
  R_ENABLE_JIT: '0',
  MAKEFLAGS: inspection.env.MAKEFLAGS ?? `-j${jobs}`,
});

/** Compiling is no part of a group's time, so a short `timeout` does not apply to it. */
export const buildLimitMs = ({ config }: Subject): number =>
  Math.round(Math.min(Math.max(config.timeoutMinutes, 20) * 60_000, 2 ** 31 - 1));

async function explain(subject: Subject, source: string, log: string): Promise<Problem[]> {
  const places = new Places(subject.root);
  const problems = installDiagnostics(log.split('\n')).map(
    ({ path, line, title, message }): Problem => {
      const file = pathInside(
        source,
        isAbsolute(path) ? path : join(source, 'src', path),
        process.platform,
      );
      const place = places.check({ file, line });
      return {
        level: 'error',
        ...place,
        title,
        message: place.file ? message : `${path}:${line}: ${message}`,
      };
    },
  );
  if (problems.length > 0) return problems;
  const title = 'The package does not install';
  if (
    log.includes("no 'Package' field") &&
    readFileSync(join(source, 'DESCRIPTION'), 'utf8').startsWith('\ufeff')
  ) {
    return [
      {
        level: 'error',
        file: 'DESCRIPTION',
        line: 1,
        title,
        message:
          'R cannot read a DESCRIPTION that starts with a byte-order mark. Save it as UTF-8 without one.',
      },
    ];
  }
  if (log.includes('unable to load R code')) {
    const { result } = await runTask(
      'top-level-error',
      { source: forR(source) },
      contextOf(subject),
    );
    const found = result as { file?: string; line?: number; message: string } | undefined;
    // Evaluating the files is not quite installing them, so the place counts only if the error is the same.
    if (found?.message && oneLine(log).includes(oneLine(found.message)))
      return [{ level: 'error', ...places.check(found), title, message: found.message }];
  }
  return [{ level: 'error', title, message: shorten(lastLines(log, 30), 20_000) || title }];
}

export async function install(subject: Subject): Promise<Installation> {
  const attempt = async (
    jobs?: number,
  ): Promise<{ source: string; library: string; log?: string }> => {
    const { dir, source, library } = prepareBuild(subject);
    const flags = [
      '--no-test-load',
      '--no-staged-install',
      '--no-multiarch',
      ...(subject.hints.usesHelp ? [] : ['--no-docs']),
    ];
    const args = ['--vanilla', 'CMD', 'INSTALL', '-l', forR(library), ...flags, forR(source)];
    const { env } = contextOf(subject, { ...buildVariables(subject, jobs), LANGUAGE: 'C' });
    const limit = AbortSignal.timeout(buildLimitMs(subject));
    const program = rProgram(subject.inspection.rBin, 'command', process.platform);
    const exit = await runProcess(program, args, {
      cwd: dir,
      env,
      signal: AbortSignal.any([subject.signal, limit]),
    });
    const log =
      cleanText(exit.stdout + exit.stderr) +
      (limit.aborted
        ? '\nThe installation ran out of time. Raise `timeout` if it needs longer.'
        : '');
    subject.logs.write('00install', log);
    subject.signal.throwIfAborted();
    return { source, library, log: exit.code === 0 ? undefined : log };
  };
  subject.progress.stage(`Installing ${subject.inspection.package}`);
  let { source, library, log } = await attempt();
  // Not every Makevars can be built in parallel.
  if (
    log?.includes('make: ***') &&
    existsSync(join(source, 'src')) &&
    installDiagnostics(log.split('\n')).length === 0
  ) {
    ({ source, library, log } = await attempt(1));
  }
  if (log !== undefined) throw new InstallFailure(await explain(subject, source, log));
  return {
    source,
    library,
    instrumented: false,
    env: { _R_CHECK_PACKAGE_NAME_: subject.inspection.package },
  };
}
