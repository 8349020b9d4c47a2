/** A file or a directory that the `results` input names. */
export interface Found {
  kind: 'report' | 'check' | 'log';
  path: string;
  /** The path as the user would write it. */
  source: string;
  /** Of a check: its scripts' output, from its directory. */
  testLogs: string[];
}
