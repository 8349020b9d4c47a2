// Rebuilds the parts of dist/ whose sources changed, or with --all every part.
// With --check it builds every part elsewhere, and fails if dist/ differs.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DIST, updateDist } from './dist.mjs';

async function isUpToDate() {
  const fresh = mkdtempSync(join(tmpdir(), 'dist-'));
  await updateDist(fresh);
  const diff = ['diff', '--no-index', '--stat', '--exit-code', DIST, fresh];
  // Inside the repository git would convert the line ends of one side, and a library has CRLF.
  const args = ['-c', 'core.autocrlf=false', ...diff];
  const { status } = spawnSync('git', args, { cwd: fresh, stdio: 'inherit' });
  rmSync(fresh, { recursive: true });
  return status === 0;
}

if (!process.argv.includes('--check')) {
  if (process.argv.includes('--all')) rmSync(DIST, { recursive: true, force: true });
  await updateDist(DIST);
} else if (await isUpToDate()) {
  console.log('dist/ is up to date.');
} else {
  console.log('dist/ is stale. Run `npm run bundle -- --all` and commit it.');
  process.exitCode = 1;
}
