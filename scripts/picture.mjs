// Renders Markdown as GitHub-flavoured HTML in headless Chromium.
// Usage: node scripts/picture.mjs [comment.md picture.png]. Without arguments it makes the README's picture from the example.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { marked } from 'marked';
import { exampleRepository } from './example.mjs';
import { rLibs, ROOT } from './r-library.mjs';

const WIDTH = 860;
const dir = mkdtempSync(join(tmpdir(), 'picture-'));

/** Without a token the action posts nothing, and its summary is the comment's text. */
function exampleReport() {
  const cwd = exampleRepository();
  const commit = (ref) => execFileSync('git', ['rev-parse', ref], { cwd, encoding: 'utf8' }).trim();
  const files = {
    GITHUB_EVENT_PATH: join(dir, 'event'),
    GITHUB_OUTPUT: join(dir, 'output'),
    GITHUB_STEP_SUMMARY: join(dir, 'summary'),
  };
  writeFileSync(files.GITHUB_OUTPUT, '');
  writeFileSync(
    files.GITHUB_EVENT_PATH,
    JSON.stringify({
      pull_request: { number: 1, head: { sha: commit('change') }, base: { sha: commit('main') } },
    }),
  );
  const env = {
    ...process.env,
    ...files,
    R_LIBS: rLibs('current'),
    NOT_CRAN: 'true',
    RUNNER_TEMP: dir,
    GITHUB_EVENT_NAME: 'pull_request',
    GITHUB_REPOSITORY: 'example/dosing',
  };
  spawnSync(process.execPath, [join(ROOT, 'dist', 'action', 'index.js')], { cwd, env });
  rmSync(cwd, { recursive: true });
  return readFileSync(files.GITHUB_STEP_SUMMARY, 'utf8');
}

function chromium(...args) {
  const quiet = [
    '--headless',
    '--disable-gpu',
    '--disable-quic',
    '--no-first-run',
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
    '--hide-scrollbars',
  ];
  const all = [
    ...quiet,
    ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
    `--user-data-dir=${join(dir, 'profile')}`,
    ...args,
    pathToFileURL(join(dir, 'page.html')).href,
  ];
  return execFileSync(process.env.CHROMIUM ?? 'chromium', all, { encoding: 'utf8', stdio: 'pipe' });
}

const [source, target = join(ROOT, 'docs', 'comment.png')] = process.argv.slice(2);
const style = readFileSync(
  createRequire(import.meta.url).resolve('github-markdown-css/github-markdown-light.css'),
  'utf8',
);
writeFileSync(
  join(dir, 'page.html'),
  `<!doctype html><meta charset="utf-8">
<style>${style} html { overflow: hidden } body { margin: 0; padding: 8px } .markdown-body { font-size: 14px; padding: 16px; border: 1px solid #d1d9e0; border-radius: 6px }</style>
<div class="markdown-body">${marked.parse(source ? readFileSync(source, 'utf8') : exampleReport(), { breaks: true })}</div>
<script>document.title = document.body.offsetHeight</script>`,
);
const height = /<title>(\d+)/.exec(chromium(`--window-size=${WIDTH},600`, '--dump-dom'))[1];
chromium(
  `--window-size=${WIDTH},${height}`,
  '--force-device-scale-factor=1.5',
  `--screenshot=${resolve(target)}`,
);
rmSync(dir, { recursive: true });
