/** What the user is told while waiting. The action and the terminal each have their own. */
export interface Progress {
  stage(text: string): void;
  /** What follows belongs to this group, or to none. */
  group(name: string | undefined): void;
  output(line: string): void;
  fileStarted(file: string): void;
  fileEnded(file: string, tests: number, failed: number, seconds?: number): void;
}

/** The base's output goes to its logs only, so that the job's log is about the head. */
export function asBaseProgress(progress: Progress): Progress {
  const ignore = (): undefined => undefined;
  return {
    stage: ignore,
    group: ignore,
    output: ignore,
    fileStarted: ignore,
    fileEnded(file, ...counts) {
      progress.fileEnded(`base ${file}`, ...counts);
    },
  };
}

export function noticingFailures(progress: Progress, onFailure?: () => void): Progress {
  return {
    stage: progress.stage.bind(progress),
    group: progress.group.bind(progress),
    output: progress.output.bind(progress),
    fileStarted: progress.fileStarted.bind(progress),
    fileEnded(file, tests, failed, seconds) {
      if (failed > 0) onFailure?.();
      progress.fileEnded(file, tests, failed, seconds);
    },
  };
}
