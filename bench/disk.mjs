// How much of the temporary directory a run takes, for fixtures of a given size.
import { spawn } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { action } from './action.mjs';
import { git } from './packages.mjs';
import { syntheticPackage } from './synthetic.mjs';
import { newDirectory } from './workspace.mjs';

// du counts a file with several names once.
const WATCH = 'while :; do du -sm "$1" 2>/dev/null >> "$2"; sleep 0.05; done';

/**
 * The most megabytes that both sides held at one time.
 * @param {string} file Where the fixture lies in the package.
 * @param {number} megabytes
 */
export function peakDisk(file, megabytes) {
  const dir = syntheticPackage({});
  mkdirSync(dirname(join(dir, file)), { recursive: true });
  writeFileSync(join(dir, file), Buffer.alloc(megabytes * 2 ** 20, 1));
  git(dir, 'add', file);
  git(dir, 'commit', '--quiet', '--message', 'Add a fixture');
  writeFileSync(join(dir, 'R', 'new.R'), 'new <- function() 1\n');

  const [TMPDIR, sizes] = [newDirectory(), join(newDirectory(), 'sizes')];
  const watcher = spawn('sh', ['-c', WATCH, 'watch', TMPDIR, sizes]);
  const { run } = action(dir, { base: 'HEAD' }, { TMPDIR });
  watcher.kill();
  if (!run.base?.coverage) throw new Error('The base was not measured.');
  const seen = readFileSync(sizes, 'utf8').match(/^\d+/gm) ?? [];
  return Math.max(...seen.map(Number));
}
