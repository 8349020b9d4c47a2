import { spawnSync } from 'node:child_process';
import { rLibs, ROOT } from './r-library.mjs';

const { status } = spawnSync('Rscript', ['scripts/lint.R'], {
  stdio: 'inherit',
  cwd: ROOT,
  env: { ...process.env, R_LIBS: rLibs('current') },
});
process.exitCode = status ?? 1;
