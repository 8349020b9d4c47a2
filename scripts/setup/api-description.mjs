// GitHub's OpenAPI description, against which the tests' server checks each request. Its package
// unpacks to 400 MB, so only the one file is taken from it.
import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ROOT } from '../r-library.mjs';
import { run } from './programs.mjs';

const PACKAGE = '@octokit/openapi@24.0.0';
const MEMBER = 'package/generated/api.github.com.json';

export const API_DESCRIPTION = join(ROOT, 'node_modules', '.cache', 'api.github.com.json');

export function installApiDescription() {
  if (existsSync(API_DESCRIPTION)) return;
  console.log("Putting GitHub's API description into node_modules.");
  mkdirSync(dirname(API_DESCRIPTION), { recursive: true });
  const cwd = mkdtempSync(`${API_DESCRIPTION}-`);
  const wording = {
    goal: `download ${PACKAGE}`,
    remedy: 'Check that npm can reach its registry and that tar is on the PATH, then try again.',
  };
  try {
    run('npm', ['pack', '--silent', PACKAGE], wording, {
      cwd,
      shell: process.platform === 'win32',
    });
    const [archive = ''] = readdirSync(cwd);
    run('tar', ['-xzf', archive, MEMBER], wording, { cwd });
    renameSync(join(cwd, MEMBER), API_DESCRIPTION);
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
