// One script's output, as R CMD check saves it in a .Rout or .Rout.fail file.
import { posix } from 'node:path';
import { catchFailures } from '../shared/messages/catch.js';
import {
  emptySide,
  type Group,
  type Place,
  type Problem,
  SCRIPTS_GROUP,
  type Side,
} from '../shared/model.js';
import { quote } from '../shared/text/words.js';
import { UserError } from '../shared/user-error.js';
import { Echo } from './echo.js';
import { type Crash, crashMessage, CrashWatcher } from './readers/crash.js';
import { Collected, compiledProblem, problemOf } from './readers/reader.js';
import { RunitReader } from './readers/runit.js';
import { testNamed } from './readers/test-definitions.js';
import { TestitReader } from './readers/testit.js';
import { TestthatReader } from './readers/testthat.js';
import { TinytestReader } from './readers/tinytest.js';
import type { Sources } from './source-finder.js';

const READERS = [TestthatReader, TestitReader, TinytestReader, RunitReader];
const KEPT_LINES = 100;
const SHOWN_LINES = 40;
const NAMES_DIRECTORY =
  /test_dir\((?:path *= *)?["']([^"']+)["']|test_pkg\((?:[^,()]*, *(?:dir *= *)?|dir *= *)["']([^"']+)["']/;

/** What a log shows besides the output of frameworks. */
interface Transcript {
  echo: Echo;
  /** The last lines that are not blank. */
  tail: string[];
  hasBanner: boolean;
  mayOpenSink: boolean;
  crash?: Crash;
}

export const scriptName = (log: string): string =>
  posix.basename(log).replace(/\.Rout(\.fail)?$/i, '.R');

export function findScript(name: string, sources: Sources): string | undefined {
  const find = (file: string): string | undefined =>
    sources.find(file, undefined, [sources.testDir]).file;
  return find(name) ?? find(name.replace(/R$/, 'r'));
}

function directoryNamedIn(code: string, { testDir }: Sources): string | undefined {
  const [, testthatDir, testitDir] = NAMES_DIRECTORY.exec(code) ?? [];
  const dir = testitDir ?? testthatDir;
  if (dir === undefined || dir.startsWith('/') || dir.includes('..')) return undefined;
  return posix.join(testDir, dir).replace(/\/$/, '');
}

/** Gives every line to each framework's reader. */
function scan(lines: Iterable<string>, scriptLines: string[], collected: Collected): Transcript {
  const readers = READERS.map((Reader) => new Reader(collected));
  const echo = new Echo(scriptLines);
  const watcher = new CrashWatcher();
  let tail: string[] = [];
  let hasBanner = false;
  let mayOpenSink = false;

  function flushReaders(): void {
    for (const reader of readers) reader.flush();
  }

  for (const text of lines) {
    const startsStatement = echo.follow(text);
    if (startsStatement) flushReaders();
    const isCode = /^[>+] /.test(text);
    if (isCode) {
      mayOpenSink ||= /\b(sink|source)\(/.test(text);
      collected.namedDir = directoryNamedIn(text, collected.sources) ?? collected.namedDir;
    }
    hasBanner ||= text === "Type 'q()' to quit R.";
    for (const reader of readers) reader.line(text);
    watcher.line(text);
    if (text.trim() !== '') tail.push(text);
    if (tail.length > 2 * KEPT_LINES) tail = tail.slice(-KEPT_LINES);
  }
  flushReaders();
  return { echo, tail, hasBanner, mayOpenSink, crash: watcher.crash() };
}

function ranToEnd(transcript: Transcript, inCheck: boolean, foundFramework: boolean): boolean {
  const { echo, tail, hasBanner, mayOpenSink } = transcript;
  const wasTimed = tail.slice(-10).some((text) => text.endsWith('> proc.time()'));
  if (wasTimed || echo.quits) return true;
  // A script that leaves a sink open has no visible end.
  if (inCheck && mayOpenSink) return true;
  if (hasBanner) return false;
  const endsAtPrompt = tail.at(-1)?.trim() === '>';
  const isBareOutput = !echo.seenStatement && foundFramework;
  return endsAtPrompt || isBareOutput;
}

function noVerdict(source: string, isEmpty: boolean): UserError {
  const state = isEmpty ? 'is empty' : 'is cut off before the end of its script';
  return new UserError(
    `${quote(source)} ${state}, so it gives no verdict. ` +
      'Run the check again, and keep its whole output.',
  );
}

export function collectedSide(collected: Collected, scripts: string[]): Side {
  const groups = [...collected.groups].map(([name, { framework, dir, passes }]): Group => ({
    name,
    framework,
    dir,
    scripts: [...scripts],
    seconds: 0,
    unlistedPasses: passes,
  }));
  const tests = [...collected.tests.values()];
  return { ...emptySide(), groups, tests, problems: collected.warnings };
}

function lastStatementAndOutput(tail: string[]): string[] {
  const lastPrompt = tail.findLastIndex((text) => text.startsWith('> '));
  return tail.slice(Math.max(lastPrompt, tail.length - SHOWN_LINES, 0));
}

function crashedTestPlace({ workerFile, test }: Crash, collected: Collected): Place {
  const { sources } = collected;
  const namedDir = collected.expectedDir(test?.framework ?? 'testthat');
  const inWorker =
    workerFile === undefined ? {} : sources.findTest(workerFile, undefined, [namedDir]);
  if (!test) return inWorker;
  const among = (files: string[]): Place | undefined => testNamed(test.name, files, sources);
  if (inWorker.file !== undefined) return among([inWorker.file]) ?? inWorker;
  const inDir = among(sources.files('*.{R,r}', namedDir));
  return inDir ?? among(sources.testRoots.flatMap((dir) => sources.files('**/*.{R,r}', dir))) ?? {};
}

/** Fails the test that R was running, or else the worker's file, and says whether it found one. */
function blameTest(crash: Crash, collected: Collected): boolean {
  const { test } = crash;
  const place = crashedTestPlace(crash, collected);
  if (place.file === undefined) return false;
  const group = collected.group(test?.framework ?? 'testthat', posix.dirname(place.file));
  const title = test?.name ?? posix.basename(place.file);
  collected.fail(group, problemOf('error', title, place, crashMessage(crash)));
  return true;
}

/** `inCheck` if it is read with the check's own log, which shows whether the scripts all ended. */
export function readTestLog(
  lines: Iterable<string>,
  source: string,
  sources: Sources,
  inCheck = false,
): Side {
  const name = scriptName(source);
  const script = findScript(name, sources);
  const scripts = script === undefined ? [] : [script];
  const scriptLines = script === undefined ? [] : sources.lines(script);
  const collected = new Collected(sources, source);
  const transcript = scan(lines, scriptLines, collected);
  const { tail, echo } = transcript;

  const halted = /\.fail$/i.test(source) || tail.slice(-5).includes('Execution halted');
  // A test may print anything, so only a script that ended badly has crashed.
  const crash = halted || transcript.crash?.isAborting ? transcript.crash : undefined;
  const isCrashOfScript = crash !== undefined && !blameTest(crash, collected);

  const side = collectedSide(collected, scripts);
  if (!isCrashOfScript && side.tests.some(({ status }) => status === 'failed')) return side;

  const failed = halted || isCrashOfScript;
  const foundFramework = side.groups.length > 0;
  if (!failed) {
    if (!ranToEnd(transcript, inCheck, foundFramework)) throw noVerdict(source, tail.length === 0);
    if (foundFramework) return side;
  }

  function scriptProblems(): Problem[] {
    const place = { file: script, line: echo.line };
    if (crash) return [problemOf('error', name, place, crashMessage(crash))];
    const compiled = catchFailures(tail).map((failure) =>
      compiledProblem('error', failure, sources),
    );
    if (compiled.length > 0) return compiled;
    const output = tail.length > 0 ? lastStatementAndOutput(tail) : [`${source} is empty.`];
    return [problemOf('error', name, place, output)];
  }

  // No framework accounts for the outcome, so the script itself is the test.
  side.tests.push({
    group: SCRIPTS_GROUP,
    name,
    kind: 'script',
    file: script,
    status: failed ? 'failed' : 'passed',
    checks: 1,
    problems: failed ? scriptProblems() : [],
  });
  side.groups.push({ name: SCRIPTS_GROUP, scripts, seconds: 0 });
  return side;
}
