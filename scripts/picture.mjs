// Renders Markdown as GitHub-flavoured HTML in headless Chromium.
// Usage: node scripts/picture.mjs [comment.md picture.png]
// Without arguments it makes the README's picture from the example.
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
const CHROMIUM_FLAGS = [
  '--headless',
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--hide-scrollbars',
];
const FRAME_STYLE = `
  html { overflow: hidden }
  body { margin: 0; padding: 8px }
  .markdown-body { font-size: 14px; padding: 16px; border: 1px solid #d1d9e0; border-radius: 6px }
`;

const scratch = mkdtempSync(join(tmpdir(), 'picture-'));
const pageFile = join(scratch, 'page.html');

/**
 * @param {string} cwd
 * @param {string} ref
 */
function commitOf(cwd, ref) {
  return execFileSync('git', ['rev-parse', ref], { cwd, encoding: 'utf8' }).trim();
}

/** Without a token the action posts nothing, and its summary is the comment's text. */
function exampleReport() {
  const cwd = exampleRepository();
  const pull = {
    number: 1,
    head: { sha: commitOf(cwd, 'change') },
    base: { sha: commitOf(cwd, 'main') },
  };
  const env = {
    ...process.env,
    R_LIBS: rLibs('current'),
    NOT_CRAN: 'true',
    RUNNER_TEMP: scratch,
    GITHUB_EVENT_NAME: 'pull_request',
    GITHUB_EVENT_PATH: join(scratch, 'event'),
    GITHUB_OUTPUT: join(scratch, 'output'),
    GITHUB_STEP_SUMMARY: join(scratch, 'summary'),
    GITHUB_REPOSITORY: 'example/dosing',
  };
  writeFileSync(env.GITHUB_OUTPUT, '');
  writeFileSync(env.GITHUB_EVENT_PATH, JSON.stringify({ pull_request: pull }));
  spawnSync(process.execPath, [join(ROOT, 'dist', 'action', 'index.js')], { cwd, env });
  rmSync(cwd, { recursive: true });
  return readFileSync(env.GITHUB_STEP_SUMMARY, 'utf8');
}

/**
 * The page puts its height in its title, where a dump of it shows that.
 * @param {string} markdown
 */
function pageOf(markdown) {
  const require = createRequire(import.meta.url);
  const styleFile = require.resolve('github-markdown-css/github-markdown-light.css');
  const style = readFileSync(styleFile, 'utf8');
  const html = marked.parse(markdown, { breaks: true, async: false });
  return `<!doctype html><meta charset="utf-8">
<style>${style}${FRAME_STYLE}</style>
<div class="markdown-body">${html}</div>
<script>document.title = document.body.offsetHeight</script>`;
}

/** @param {...string} args */
function chromium(...args) {
  const flags = [...CHROMIUM_FLAGS];
  if (process.getuid?.() === 0) flags.push('--no-sandbox');
  flags.push(`--user-data-dir=${join(scratch, 'profile')}`, ...args);
  const program = process.env.CHROMIUM ?? 'chromium';
  const url = pathToFileURL(pageFile).href;
  return execFileSync(program, [...flags, url], { encoding: 'utf8', stdio: 'pipe' });
}

function pageHeight() {
  const dump = chromium(`--window-size=${WIDTH},600`, '--dump-dom');
  const height = /<title>(\d+)/.exec(dump)?.[1];
  if (height === undefined) throw new Error("Chromium did not give the page's height.");
  return height;
}

const [source, target = join(ROOT, 'docs', 'comment.png')] = process.argv.slice(2);
const markdown = source ? readFileSync(source, 'utf8') : exampleReport();
writeFileSync(pageFile, pageOf(markdown));
chromium(
  `--window-size=${WIDTH},${pageHeight()}`,
  '--force-device-scale-factor=1.5',
  `--screenshot=${resolve(target)}`,
);
rmSync(scratch, { recursive: true });
