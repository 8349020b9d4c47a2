// Builds dist/. With --check it builds elsewhere, and fails if dist/ differs.
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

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

const BUNDLES = [
  { name: 'action', entry: 'src/action.ts', flags: [] },
  { name: 'cli', entry: 'src/cli.ts', flags: [] },
  { name: 'cache-transfer', entry: 'src/cache-transfer.ts', flags: ['--minify'] },
  // Each report.html holds a copy of this one.
  { name: 'browser', entry: 'src/report/browser/main.ts', flags: ['--minify'] },
];

/** @param {string} out */
function build(out) {
  rmSync(out, { recursive: true, force: true });
  for (const { name, entry, flags } of BUNDLES) {
    const args = [NCC, 'build', entry, '--out', join(out, name), ...NCC_FLAGS, ...flags];
    execFileSync(process.execPath, args, { stdio: 'inherit' });
  }
  cpSync(join('src', 'report', 'browser', 'page.css'), join(out, 'browser', 'page.css'));
  cpSync(join('src', 'r'), join(out, 'r'), { recursive: true });
}

function isUpToDate() {
  const fresh = mkdtempSync(join(tmpdir(), 'dist-'));
  build(fresh);
  const diff = ['diff', '--no-index', '--stat', '--exit-code', resolve('dist'), fresh];
  // Inside the repository git would convert the line ends of one side, and a library has CRLF.
  const args = ['-c', 'core.autocrlf=false', ...diff];
  const { status } = spawnSync('git', args, { cwd: fresh, stdio: 'inherit' });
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
