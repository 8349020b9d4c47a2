// The results of a check's test scripts, from whatever it kept of them.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import { globSync } from 'tinyglobby';
import { onlyOne } from '../../shared/collections.js';
import { emptySide, hasFailed, SCRIPTS_GROUP, type Side } from '../../shared/model.js';
import { decode } from '../encoding.js';
import type { Found } from '../found.js';
import { readLines } from '../log-lines.js';
import { collectJunit, type JunitCase, parseJunit } from '../readers/junit.js';
import { Collected } from '../readers/reader.js';
import type { Sources } from '../source-finder.js';
import { collectedSide, findScript, readTestLog, scriptName } from '../test-log.js';
import type { Step } from './steps.js';

const FAILED_SCRIPT = /^Running the tests in '(.*)' failed/;
const LINES_TO_FIRST_PROMPT = 50;
const MOST_XML_FILES = 200;
const ALL_XML_BYTES = 16 * 2 ** 20;

export const hasFailedTest = ({ tests }: Side): boolean => tests.some(hasFailed);

const scriptsRunIn = (lines: string[]): string[] =>
  lines.flatMap(
    (line) => (/^ {2}Running '(.*)'/.exec(line) ?? FAILED_SCRIPT.exec(line))?.[1] ?? [],
  );

function isTranscript(path: string): boolean {
  let count = 0;
  for (const line of readLines(path)) {
    if (/^> |^Type 'q\(\)' to quit/.test(line)) return true;
    if (++count > LINES_TO_FIRST_PROMPT) break;
  }
  return false;
}

/** vdiffr, for one, writes a `.Rout.fail` of its own so that CRAN shows it. */
export function belongsToScript(path: string, sources: Sources): boolean {
  const beside = path.replace(/\.Rout(\.fail)?$/i, '.R');
  const isKnown = findScript(scriptName(path.replaceAll('\\', '/')), sources) !== undefined;
  return isKnown || existsSync(beside) || isTranscript(path);
}

/** The scripts that a green step names, for when their output was not kept. */
function passedScripts(lines: string[], sources: Sources): Side[] {
  const tests = scriptsRunIn(lines).map((name) => ({
    group: SCRIPTS_GROUP,
    name,
    kind: 'script' as const,
    ...sources.find(name, undefined, [sources.testDir]),
    status: 'passed' as const,
    checks: 1,
    problems: [],
  }));
  const groups = [{ name: SCRIPTS_GROUP, scripts: [], seconds: 0 }];
  return tests.length > 0 ? [{ ...emptySide(), groups, tests }] : [];
}

/** The check's own log quotes the end of each failed script's output. */
function quotedScripts(lines: string[], sources: Sources): Side[] {
  const outputs = new Map<string, string[]>();
  let current: string[] = [];
  for (const line of lines) {
    const script = FAILED_SCRIPT.exec(line)?.[1];
    if (script !== undefined) {
      current = [];
      outputs.set(script.replace(/\.[Rr]$/, '.Rout.fail'), current);
    } else if (!/^\S/.test(line)) {
      current.push(line.slice(2));
    }
  }
  const logs = [...outputs].filter(([name]) => name.endsWith('.fail'));
  return logs.map(([name, output]) => readTestLog(output, name, sources, true));
}

interface JunitFile {
  /** From the check's directory. */
  file: string;
  cases: JunitCase[];
}

/** `path` is from the check's directory. */
const inPackage = (path: string, { testDir }: Sources): string =>
  path.replace(/^tests(?:_\w+)?(?=\/)/, () => testDir);

/** One that is the same in the checkout is a fixture, or is left from an earlier run. */
async function junitFiles(check: string, sources: Sources): Promise<JunitFile[]> {
  const options = { cwd: check, deep: 3, followSymbolicLinks: false };
  const names = globSync(['*.xml', 'tests*/**/*.xml'], options).sort().slice(0, MOST_XML_FILES);
  const files: JunitFile[] = [];
  let room = ALL_XML_BYTES;
  for (const file of names) {
    const { size } = statSync(join(check, file));
    if (size > room) continue;
    room -= size;
    const xml = decode(readFileSync(join(check, file)));
    const committed = sources.lines(inPackage(file, sources)).join('\n');
    if (committed !== '' && committed === [...readLines(join(check, file))].join('\n')) continue;
    const cases = await parseJunit(xml);
    if (cases.length > 0) files.push({ file, cases });
  }
  return files;
}

function junitOf(script: string, files: JunitFile[], sources: Sources): JunitFile | undefined {
  const code = sources.lines(script).join('\n');
  const named = files.filter(({ file }) => code.includes(posix.basename(file)));
  return onlyOne(named.length > 0 ? named : files);
}

const asksForJunit = (script: string | undefined, sources: Sources): script is string =>
  script !== undefined && sources.lines(script).some((line) => /junit/i.test(line));

/** Whether a framework's own output has told all. */
function isExplained({ groups, tests }: Side): boolean {
  const failed = tests.filter(hasFailed);
  const isPlaced = failed.every(({ kind, file }) => kind !== 'script' && file !== undefined);
  return isPlaced && groups.some(({ framework }) => framework !== undefined);
}

function withJunit(side: Side, script: string, { file, cases }: JunitFile, sources: Sources): Side {
  const collected = new Collected(sources, file);
  // testthat writes it in the directory of the tests, unless it is given a path.
  const written = posix.dirname(inPackage(file, sources));
  const isAmongTests = written.startsWith(`${sources.testDir}/`);
  collectJunit(cases, isAmongTests ? written : collected.expectedDir('testthat'), collected);
  const fromJunit = collectedSide(collected, [script]);
  // A script that failed for another reason must still fail.
  return hasFailedTest(side) && !hasFailedTest(fromJunit) ? side : fromJunit;
}

/** `steps` are those that run the tests. */
export async function readScripts(
  { path, source, testLogs }: Found,
  steps: Step[],
  sources: Sources,
): Promise<Side[]> {
  const run = steps.flatMap(({ lines }) => scriptsRunIn(lines)).map((name) => posix.basename(name));
  const logs = testLogs.filter(
    (log) => run.includes(scriptName(log)) || belongsToScript(join(path, log), sources),
  );
  if (logs.length === 0) {
    return steps.flatMap(({ level, lines }) =>
      level === 'error' ? quotedScripts(lines, sources) : passedScripts(lines, sources),
    );
  }

  let files: JunitFile[] | undefined;
  const sides: Side[] = [];
  for (const log of logs) {
    const side = readTestLog(readLines(join(path, log)), posix.join(source, log), sources, true);
    const script = findScript(scriptName(log), sources);
    if (isExplained(side) || !asksForJunit(script, sources)) {
      sides.push(side);
      continue;
    }
    files ??= await junitFiles(path, sources);
    const junit = junitOf(script, files, sources);
    // Each file is one script's.
    files = files.filter((other) => other !== junit);
    sides.push(junit ? withJunit(side, script, junit, sources) : side);
  }
  return sides;
}
