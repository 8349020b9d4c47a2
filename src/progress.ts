/** What the user is told while waiting. The action and the terminal each have their own. */
export interface Progress {
  stage(text: string): void;
  /** What follows belongs to this group, or to none. */
  group(name: string | undefined): void;
  output(line: string): void;
  fileStarted(file: string): void;
  fileEnded(file: string, tests: number, failed: number, seconds?: number): void;
}
