// Runs the built command on the example package. It needs nothing from node_modules.
import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { exampleRepository } from './example.mjs';
import { rLibs, ROOT } from './r-library.mjs';

const CLI = join(ROOT, 'dist', 'cli', 'index.js');
const ARGS = ['--base', 'main', '--skip-slow-groups', 'true'];

const cwd = exampleRepository();
console.log('The example package, after a change that breaks one test and drops another:\n');
console.log(`$ r-test-action ${ARGS.join(' ')}\n`);

const env = { ...process.env, R_LIBS: rLibs('current'), NOT_CRAN: 'true' };
const { status } = spawnSync(process.execPath, [CLI, ...ARGS], { cwd, env, stdio: 'inherit' });
rmSync(cwd, { recursive: true, force: true });

console.log(`\nIt exited with ${status}. With a broken test, 1 is right.`);
process.exitCode = status === 1 ? 0 : 1;
