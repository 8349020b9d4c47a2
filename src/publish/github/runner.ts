// Everything that is said to the runner: the log, annotations, the summary and outputs.
import { appendFileSync } from 'node:fs';
import * as core from '@actions/core';
import { logLines } from '../../report/escape.js';
import type { Level, Problem } from '../../shared/model.js';
import type { Progress } from '../../shared/progress.js';
import type { Mask } from '../../shared/text/secrets.js';
import { fileResult, oneLine, placeText, shorten } from '../../shared/text/words.js';

export const SLOTS = 10;
// The runner cuts a message here, without a sign that it did.
const LONGEST_MESSAGE = 4096;

/** The log shows only an annotation's message, so that repeats the place. */
function placeSuffix(problem: Problem): string {
  if (problem.file === undefined) return '';
  const where = `${problem.title}, at ${placeText(problem)}`;
  return `\n(${shorten(where, 600)})`;
}

function annotationText(problem: Problem): string {
  const suffix = placeSuffix(problem);
  const room = LONGEST_MESSAGE - suffix.length;
  return shorten(problem.message, room, '… (more in the job summary)') + suffix;
}

export class Runner implements Progress {
  private readonly used: Record<Level, number> = { error: 0, warning: 0, notice: 0 };
  private openGroup?: string;

  constructor(private readonly mask: Mask) {}

  say(text: string): void {
    core.info(logLines(this.mask(text), '▸ '));
  }

  stage(text: string): void {
    this.say(text);
  }

  group(name: string | undefined): void {
    if (name === this.openGroup) return;
    if (this.openGroup !== undefined) core.endGroup();
    if (name !== undefined) core.startGroup(logLines(oneLine(name), 'Group '));
    this.openGroup = name;
  }

  output(line: string): void {
    core.info(logLines(line));
  }

  fileStarted(file: string): void {
    this.say(`${file} …`);
  }

  fileEnded(file: string, tests: number, failed: number, seconds?: number): void {
    this.say(fileResult(file, tests, failed, seconds));
  }

  /** Returns false, and says nothing, once the step has no slot left for that level. */
  annotate(problem: Problem): boolean {
    const { level, title, file, line, endLine } = problem;
    if (this.used[level] >= SLOTS) return false;
    this.used[level]++;
    core[level](annotationText(problem), { title, file, startLine: line, endLine });
    return true;
  }

  /**
   * For trouble with GitHub itself. It comes after the report's own annotations, and takes only a
   * slot that they left.
   */
  warn(message: string): void {
    const shown = this.annotate({
      level: 'warning',
      title: 'R tests',
      message: this.mask(message),
    });
    if (!shown) this.say(message);
  }

  summarise(markdown: string): void {
    const path = process.env.GITHUB_STEP_SUMMARY;
    if (path) appendFileSync(path, markdown);
  }

  setOutputs(outputs: Record<string, string>): void {
    for (const [name, value] of Object.entries(outputs)) core.setOutput(name, value);
  }
}
