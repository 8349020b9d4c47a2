// Tests that leave a mark each time that they run.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { directory } from './files.js';
import { block } from './packages.js';

export const counted = (word: string) =>
  block(`counts ${word}`, `cat("${word} ", file = Sys.getenv("RUNS"), append = TRUE)`, 'succeed()');

export function counter() {
  const RUNS = join(directory({ runs: '' }), 'runs');
  const times = (word: string) => readFileSync(RUNS, 'utf8').split(`${word} `).length - 1;
  return { env: { RUNS }, times };
}
