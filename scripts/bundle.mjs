// Builds dist/. With --check it builds elsewhere, and fails if dist/ differs.
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const check = process.argv.includes('--check');
const out = check ? mkdtempSync(join(tmpdir(), 'dist-')) : 'dist';
const ncc = join('node_modules', '@vercel', 'ncc', 'dist', 'ncc', 'cli.js');

rmSync(out, { recursive: true, force: true });
for (const entry of ['action', 'cli']) {
  const flags = [
    '--quiet',
    '--no-cache',
    '--transpile-only',
    '--target',
    'es2022',
    '--license',
    'licenses.txt',
  ];
  execFileSync(
    process.execPath,
    [ncc, 'build', `src/${entry}.ts`, '--out', join(out, entry), ...flags],
    { stdio: 'inherit' },
  );
}
cpSync(join('src', 'r'), join(out, 'r'), { recursive: true });

if (check) {
  const { status } = spawnSync(
    'git',
    ['diff', '--no-index', '--stat', '--exit-code', 'dist', out],
    { stdio: 'inherit' },
  );
  rmSync(out, { recursive: true });
  console.log(
    status === 0 ? 'dist/ is up to date.' : 'dist/ is stale. Run `npm run bundle` and commit it.',
  );
  process.exitCode = status === 0 ? 0 : 1;
}
