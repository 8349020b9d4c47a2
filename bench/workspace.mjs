// Where the benchmarks run: their environment, and directories that go when they end.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { rLibs } from '../scripts/r-library.mjs';

export const env = {
  ...process.env,
  R_LIBS: rLibs('current', 'bench'),
  NOT_CRAN: 'true',
  LANG: 'C.UTF-8',
  NO_COLOR: undefined,
};

const scratch = mkdtempSync(join(tmpdir(), 'bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

export const newDirectory = () => mkdtempSync(join(scratch, 'd-'));
