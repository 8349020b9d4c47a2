// Progress on a terminal: one line that is rewritten. A pipe gets a line for each stage, and
// for each file as it ends.
import type { Progress } from '../shared/progress.js';
import { cleanText } from '../shared/text/clean.js';
import { fileResult, number, oneLine, shorten } from '../shared/text/words.js';

const ERASE_LINE = '\r\x1b[K';

export class StatusLine implements Progress {
  private tests = 0;
  private failed = 0;

  constructor(private readonly stream: NodeJS.WriteStream) {}

  private get canRewrite(): boolean {
    return this.stream.isTTY && process.env.TERM !== 'dumb';
  }

  private show(text: string): void {
    if (!this.canRewrite) return;
    const columns = this.stream.columns || 80;
    // A line that wraps could not be erased.
    const line = shorten(oneLine(cleanText(text)), columns - 1);
    this.stream.write(ERASE_LINE + line);
  }

  private announce(text: string): void {
    if (this.canRewrite) this.show(text);
    else this.stream.write(`${oneLine(cleanText(text))}\n`);
  }

  clear(): void {
    this.show('');
  }

  stage(text: string): void {
    this.tests = 0;
    this.failed = 0;
    this.announce(`${text} …`);
  }

  group(): void {
    // The file's path already names its group.
  }

  output(): void {
    // R's output is in the report's logs.
  }

  fileStarted(file: string): void {
    this.show(`[${number(this.tests)} run, ${number(this.failed)} failed] ${file} …`);
  }

  fileEnded(file: string, tests: number, failed: number, seconds?: number): void {
    this.tests += tests;
    this.failed += failed;
    this.announce(fileResult(file, tests, failed, seconds));
  }
}
