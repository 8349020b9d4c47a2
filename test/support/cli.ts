// Runs the built command.
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Run } from '../../src/model.js';
import { directory, type Files, ROOT } from './files.js';

export interface Options {
  env?: Record<string, string | undefined>;
  during?: (child: ChildProcess) => Promise<void>;
}

export async function runNode(args: string[], cwd: string, { env, during }: Options = {}) {
  const { PATH, HOME, R_LIBS } = process.env;
  const child = spawn(process.execPath, args, {
    cwd,
    env: { PATH, HOME, R_LIBS, LANG: 'C.UTF-8', NOT_CRAN: 'true', TMPDIR: directory(), ...env },
  });
  const read = async (stream: typeof child.stdout) =>
    Buffer.concat(await stream.toArray()).toString();
  const [stdout, stderr, [status]] = await Promise.all([
    read(child.stdout),
    read(child.stderr),
    once(child, 'close'),
    during?.(child),
  ]);
  return { stdout, stderr, status: status as number };
}

export function readReportDir(reportDir: string) {
  const file = (name: string) =>
    existsSync(join(reportDir, name)) ? readFileSync(join(reportDir, name), 'utf8') : '';
  const run = JSON.parse(file('report.json')) as Run & { outputs: Record<string, string> };
  const problems = [...run.head.tests.flatMap((test) => test.problems), ...run.head.problems];
  const places = (level: string) =>
    [
      ...new Set(
        problems
          .filter((problem) => problem.level === level)
          .map(({ file: path, line }) => `${path ?? ''}:${line ?? ''}`),
      ),
    ].sort();
  const { passed, failed, skipped } = run.outputs;
  return {
    reportDir,
    file,
    run,
    problems,
    errors: places('error'),
    warnings: places('warning'),
    notices: places('notice'),
    counts: [passed, failed, skipped].map(Number),
  };
}

export async function cli(target: Files | string, flags: string[] = [], options: Options = {}) {
  const cwd = typeof target === 'string' ? target : directory(target);
  const result = await runNode([join(ROOT, 'dist', 'cli', 'index.js'), ...flags], cwd, options);
  const reportDir = /^Logs and report: (.*)$/m.exec(result.stdout)?.[1];
  if (reportDir === undefined)
    throw new Error(`There is no report.\n${result.stdout}${result.stderr}`);
  return { ...result, cwd, ...readReportDir(reportDir) };
}
