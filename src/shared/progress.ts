/** What the user is told while waiting. The action and the terminal each have their own. */
export interface Progress {
  stage(text: string): void;
  /** What follows belongs to this group, or to none. */
  group(name: string | undefined): void;
  output(line: string): void;
  fileStarted(file: string): void;
  fileEnded(file: string, tests: number, failed: number, seconds?: number): void;
}

const ignore = (): undefined => undefined;

export const SILENT: Progress = {
  stage: ignore,
  group: ignore,
  output: ignore,
  fileStarted: ignore,
  fileEnded: ignore,
};

/** The base's output goes to its logs only, so that the job's log is about the head. */
export const asBaseProgress = (progress: Progress): Progress => ({
  ...SILENT,
  fileEnded(file, ...counts) {
    progress.fileEnded(`base ${file}`, ...counts);
  },
});

/** A repeat prints each failure a second time, so its part of the log says why it ran. */
export const asRepeatProgress = (progress: Progress, purpose: string): Progress => ({
  stage: progress.stage.bind(progress),
  output: progress.output.bind(progress),
  fileStarted: progress.fileStarted.bind(progress),
  group(name) {
    progress.group(name && `${name}, repeated. ${purpose}`);
  },
  fileEnded(file, ...counts) {
    progress.fileEnded(`${file} (repeated)`, ...counts);
  },
});
