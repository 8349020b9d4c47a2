// Builds dist/. With --check it builds elsewhere, and fails if dist/ differs.
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const NCC = join('node_modules', '@vercel', 'ncc', 'dist', 'ncc', 'cli.js');
const NCC_FLAGS = [
  '--quiet',
  '--no-cache',
  '--transpile-only',
  '--target',
  'es2022',
  '--license',
  'licenses.txt',
];

/** @param {string} out */
function build(out) {
  rmSync(out, { recursive: true, force: true });
  for (const entry of ['action', 'cli']) {
    const args = [NCC, 'build', `src/${entry}.ts`, '--out', join(out, entry), ...NCC_FLAGS];
    execFileSync(process.execPath, args, { stdio: 'inherit' });
  }
  cpSync(join('src', 'r'), join(out, 'r'), { recursive: true });
}

function isUpToDate() {
  const fresh = mkdtempSync(join(tmpdir(), 'dist-'));
  build(fresh);
  const args = ['diff', '--no-index', '--stat', '--exit-code', 'dist', fresh];
  const { status } = spawnSync('git', args, { stdio: 'inherit' });
  rmSync(fresh, { recursive: true });
  return status === 0;
}

if (!process.argv.includes('--check')) {
  build('dist');
} else if (isUpToDate()) {
  console.log('dist/ is up to date.');
} else {
  console.log('dist/ is stale. Run `npm run bundle` and commit it.');
  process.exitCode = 1;
}
