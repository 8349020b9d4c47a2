// Runs the built command.
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import type { Level, Problem, Run } from '../../src/shared/model.js';
import { directory, type Files, ROOT } from './files.js';
import { type ShortcutOptions, shortcuts } from './shortcuts.js';
import { basicVariables } from './systems.js';

export interface Options extends ShortcutOptions {
  env?: Record<string, string | undefined>;
  during?: (child: ChildProcess) => Promise<void>;
}

async function textOf(stream: Readable) {
  const chunks = await stream.toArray();
  return Buffer.concat(chunks).toString();
}

export async function runNode(args: string[], cwd: string, options: Options = {}) {
  const { env, during } = options;
  const quicker = shortcuts(options);
  const temporary = directory();
  const child = spawn(process.execPath, [...quicker.nodeFlags, ...args], {
    cwd,
    env: {
      ...basicVariables(),
      ...quicker.env,
      TMPDIR: temporary,
      TEMP: temporary,
      LOCALAPPDATA: directory(),
      XDG_CACHE_HOME: directory(),
      ...env,
    },
  });
  const [stdout, stderr] = await Promise.all([
    textOf(child.stdout),
    textOf(child.stderr),
    once(child, 'close'),
    during?.(child),
  ]);
  return { stdout, stderr, status: child.exitCode };
}

/** The distinct `file:line` of one level's problems, sorted. */
function placesOf(problems: Problem[], level: Level) {
  const ofLevel = problems.filter((problem) => problem.level === level);
  const places = ofLevel.map(({ file, line }) => `${file ?? ''}:${line ?? ''}`);
  return [...new Set(places)].sort();
}

export function readReportDir(reportDir: string) {
  function file(name: string) {
    const path = join(reportDir, name);
    return existsSync(path) ? readFileSync(path, 'utf8') : '';
  }
  const run = JSON.parse(file('report.json')) as Run & { outputs: Record<string, string> };
  const inTests = run.head.tests.flatMap((test) => test.problems);
  const problems = [...inTests, ...run.head.problems];
  const { passed, failed, skipped } = run.outputs;
  return {
    reportDir,
    file,
    run,
    problems,
    notes: [...run.notes, ...(run.asides ?? []).map(({ text }) => text)],
    errors: placesOf(problems, 'error'),
    warnings: placesOf(problems, 'warning'),
    notices: placesOf(problems, 'notice'),
    counts: [passed, failed, skipped].map(Number),
  };
}

export async function cli(target: Files | string, flags: string[] = [], options: Options = {}) {
  const cwd = typeof target === 'string' ? target : directory(target);
  const result = await runNode([join(ROOT, 'dist', 'cli', 'index.js'), ...flags], cwd, options);
  const reportDir = /^Report: (.*).report\.html$/m.exec(result.stdout)?.[1];
  if (reportDir === undefined) {
    throw new Error(`There is no report.\n${result.stdout}${result.stderr}`);
  }
  return { ...result, cwd, ...readReportDir(reportDir) };
}
