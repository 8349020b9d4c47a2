// Refuses results that are too many or too large, before any of them is read.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { sum } from '../shared/collections.js';
import { number, quote } from '../shared/text/words.js';
import { UserError } from '../shared/user-error.js';
import type { Found } from './found.js';

const MB = 2 ** 20;
const MOST_FILES = 2000;
const LARGEST_LOG = 500 * MB;
const ALL_LOGS = 2000 * MB;
const ALL_REPORTS = 256 * MB;

type ResultFile = Omit<Found, 'testLogs'>;

function filesOf({ kind, path, source, testLogs }: Found): ResultFile[] {
  if (kind !== 'check') return [{ kind, path, source }];
  const names = ['00check.log', '00install.out', ...testLogs];
  return names.map((name) => ({ kind, path: join(path, name), source: `${source}/${name}` }));
}

const sizeOf = (path: string): number => statSync(path, { throwIfNoEntry: false })?.size ?? 0;

const totalSize = (files: { size: number }[]): number => sum(files.map(({ size }) => size));

const megabytes = (bytes: number): string => `${number(bytes / MB)} MB`;

function refuse(problem: string): never {
  throw new UserError(`${problem}. Make \`results\` name fewer or smaller files.`);
}

export function checkSizeLimits(found: Found[]): void {
  const files = found.flatMap(filesOf);
  if (files.length > MOST_FILES) {
    const matches = `\`results\` matches ${number(files.length)} files`;
    refuse(`${matches}, and the limit is ${number(MOST_FILES)}`);
  }

  const sized = files.map((file) => ({ ...file, size: sizeOf(file.path) }));
  const huge = sized.find(({ size }) => size > LARGEST_LOG);
  if (huge) refuse(`${quote(huge.source)} is larger than ${megabytes(LARGEST_LOG)}`);

  const logs = sized.filter(({ kind }) => kind !== 'report');
  if (totalSize(logs) > ALL_LOGS)
    refuse(`The logs are larger than ${megabytes(ALL_LOGS)} together`);

  const reports = sized.filter(({ kind }) => kind === 'report');
  if (totalSize(reports) > ALL_REPORTS) {
    refuse(`The reports are larger than ${megabytes(ALL_REPORTS)} together`);
  }
}
