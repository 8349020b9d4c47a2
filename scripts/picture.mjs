// Makes the docs' pictures from the example: the comment, as GitHub would render it, and the page.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { marked } from 'marked';
import { launchChromium } from './browser.mjs';
import { exampleRepository } from './example.mjs';
import { rLibs, ROOT } from './r-library.mjs';

const VIEWPORT = { width: 860, height: 100, deviceScaleFactor: 1.5 };
const FRAME_STYLE = `
  body { margin: 0; padding: 8px }
  .markdown-body { font-size: 14px; padding: 16px; border: 1px solid #d1d9e0; border-radius: 6px }
`;

const scratch = mkdtempSync(join(tmpdir(), 'picture-'));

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
  const reportDir = readdirSync(scratch).find((name) => name.startsWith('r-test-report-')) ?? '';
  return join(scratch, reportDir);
}

/** @param {string} markdown */
function pageOf(markdown) {
  const require = createRequire(import.meta.url);
  const styleFile = require.resolve('github-markdown-css/github-markdown-light.css');
  const style = readFileSync(styleFile, 'utf8');
  const html = marked.parse(markdown, { breaks: true, async: false });
  return `<!doctype html><meta charset="utf-8">
<style>${style}${FRAME_STYLE}</style>
<div class="markdown-body">${html}</div>`;
}

const reportDir = exampleReport();
const browser = await launchChromium();
const page = await browser.newPage();
await page.setViewport(VIEWPORT);

await page.setContent(pageOf(readFileSync(join(reportDir, 'summary.md'), 'utf8')));
await page.screenshot({ path: `${join(ROOT, 'docs', 'comment')}.png`, fullPage: true });

await page.goto(`${pathToFileURL(join(reportDir, 'report.html'))}#file=R/dose.R`);
await page.waitForSelector('#line-1');
await page.setViewport({ ...VIEWPORT, height: 530 });
await page.screenshot({ path: `${join(ROOT, 'docs', 'page')}.png` });

await browser.close();
rmSync(scratch, { recursive: true });
