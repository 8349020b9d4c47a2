// report.html, in a real browser.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Browser, Page } from 'puppeteer-core';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { launchChromium } from '../../scripts/browser.mjs';
import { readTexts } from '../../src/publish/files/page-files.js';
import { conclude } from '../../src/publish/files/report-dir.js';
import type { Run } from '../../src/shared/model.js';
import { fingerprint } from '../../src/shared/text/fingerprint.js';
import { cli } from '../support/cli.js';
import { directory, type Files, lines } from '../support/files.js';
import { FAIL, GRADE, PASS, project } from '../support/packages.js';
import { aRun, aSide, aTest, failing, listing } from '../support/runs.js';
import { pullRequest } from '../support/step.js';
import { lacksShell } from '../support/systems.js';

let browser: Browser;
beforeAll(async () => {
  browser = await launchChromium();
});
afterAll(() => browser?.close());

/** The test fails if the page logs anything, or asks for anything but itself. */
async function open(reportDir: string, hash = '') {
  const page = await browser.newPage();
  const url = pathToFileURL(join(reportDir, 'report.html')).href;
  const faults: string[] = [];
  page.on('console', (message) => faults.push(message.text()));
  page.on('pageerror', (error) => faults.push(String(error)));
  page.on('request', (request) => {
    if (!request.url().startsWith(url) && !request.url().startsWith('data:'))
      faults.push(request.url());
  });
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  await page.goto(url + hash);
  return page;
}

const texts = (page: Page, selector: string) =>
  page.$$eval(selector, (found) =>
    found.filter((item) => item.checkVisibility()).map((item) => item.textContent),
  );

const MARKUP = '</script><!-- <img src=x onerror=alert(1)>';

test('a reviewer gets from the verdict to the lost line and back, by keyboard, on a phone', async () => {
  const pull = await pullRequest(
    project({
      'R/all.R': lines(`# ${MARKUP} hunter2-secret`, 'one <- function() {', '  1', '}'),
      'tests/testthat/test-a.R': PASS + FAIL,
    }),
    { 'tests/testthat/test-a.R': PASS, 'R/grade.R': GRADE.replace('"pass"', `"${MARKUP}"`) },
  );
  const step = await pull.step({ env: { API_TOKEN: 'hunter2-secret' } });
  expect(step.file('report.html')).not.toContain('hunter2');
  expect(step.file('badge.svg')).toContain('50.00%');
  const page = await open(step.reportDir);
  await page.setViewport({ width: 360, height: 700 });
  const overflow = () => page.evaluate(() => document.documentElement.scrollWidth - innerWidth);

  expect(await texts(page, 'h1')).toEqual([expect.stringContaining('1 new failure')]);
  expect(await texts(page, '.excerpt .failed code')).toEqual(['  expect_equal(grade(80), "pass")']);
  expect((await texts(page, '.message'))[0]).toContain(MARKUP);
  expect(await overflow()).toBe(0);

  await page.click('.problem a[href*="R%2Fgrade.R"]');
  await page.waitForSelector('#line-8.current', { visible: true });
  await page.goBack();
  await page.waitForSelector('#files', { visible: true });

  await page.focus('#files th:nth-child(2) button');
  await page.keyboard.press('Enter');
  await page.keyboard.press('Enter');
  expect(await texts(page, '#files td:first-child')).toEqual(['R/grade.R changed', 'R/all.R']);
  await page.type('#filter', 'GRA');
  expect(await texts(page, '#files td a')).toEqual(['R/grade.R']);

  await page.focus('#files tr:not([hidden]) a');
  await page.keyboard.press('Enter');
  await page.waitForSelector('#line-1', { visible: true });
  expect(await texts(page, '#source .mark')).toEqual([
    '',
    '✓',
    '✗',
    '',
    '✓',
    'lost',
    '',
    'new ✓',
    '',
  ]);
  expect(await texts(page, '#line-6 .by, #line-8 .by')).toEqual(['was test-a.R', 'test-a.R']);
  expect(await texts(page, '#line-8 .hljs-string')).toEqual([`"${MARKUP}"`]);
  expect(await overflow()).toBe(0);

  await page.click('#line-5 a');
  await page.waitForSelector('#line-5.current');
  await page.click('.back');
  await page.waitForSelector('#files', { visible: true });
  expect(await page.evaluate(() => document.activeElement?.textContent)).toBe('R/grade.R');

  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  const light = await background();
  await page.emulateMediaFeatures([{ name: 'prefers-color-scheme', value: 'dark' }]);
  expect(await background()).not.toBe(light);
});

test("a saved report shows source only from the tested commit's tracked files", async () => {
  const pull = await pullRequest({ 'tests/a.R': 'stop("the marked line") # in the source\n' });
  const { run, reportDir } = await pull.step({ inputs: { coverage: 'false' } });
  const elsewhere = await pull.step({
    event: 'workflow_run',
    at: pull.main,
    inputs: { results: reportDir },
  });
  expect((await texts(await open(elsewhere.reportDir), '#overview'))[0]).toContain(
    'The source is left out',
  );

  run.head.tests.push(failing('pries', 'No.', 1, '.git/config'));
  const results = directory({ 'report.json': JSON.stringify(run) });
  const page = (await pull.step({ inputs: { results } })).file('report.html');
  expect(page).toContain('# in the source');
  expect(page).not.toContain('repositoryformatversion');
});

test('50,000 lines stay under 5 MB, and a link leads to any of them', async () => {
  const files: Files = {};
  const lineAt = (file: number, line: number) =>
    `  value_${line} <- combine("${fingerprint(`${file} ${line}`)}", weights = weights, na.rm = TRUE, scale = ${line})`;
  for (let file = 0; file < 50; file++) {
    files[`R/${file}.R`] = lines(
      ...Array.from({ length: 1000 }, (_, line) => lineAt(file, line + 1)),
    );
  }
  const coverage = Object.keys(files).map((file) => listing('+++-'.repeat(250), file));
  const [root, reportDir] = [directory(files), directory()];
  await conclude(
    {
      run: aRun({ head: aSide({ coverage }) }),
      root,
      texts: readTexts({ root }, Object.keys(files), (text) => text),
    },
    reportDir,
    (text) => text,
  );
  expect(statSync(join(reportDir, 'report.html')).size).toBeLessThan(5e6);

  const page = await open(reportDir, '#file=R%2F49.R&line=900');
  await page.waitForSelector('.current');
  expect(await texts(page, '.current code')).toEqual([lineAt(49, 900)]);
});

test.skipIf(lacksShell)('--open hands the page to a browser, and says if it cannot', async () => {
  const files = { 'tests/a.R': '1\n' };
  const opened = await cli(files, ['--open'], { env: { BROWSER: 'rm' } });
  expect(opened.stdout).toContain(`Report: ${join(opened.reportDir, 'report.html')}`);
  expect(opened.file('report.html')).toBe('');
  const refused = await cli(files, ['--open'], { env: { BROWSER: 'no-such-browser' } });
  expect([refused.status, refused.stderr]).toEqual([
    0,
    expect.stringContaining('could not be opened'),
  ]);
});

const LONG = 'R/long.R';
const COMMIT = 'c'.repeat(40);

/** Of its 300 lines, 100 is lost, 200 and 250 are new and do not run, and 20 never ran. */
async function longReport(fields: Partial<Run> = {}) {
  const marks = (...idle: number[]) =>
    Array.from({ length: 300 }, (_, index) => (idle.includes(index + 1) ? '-' : '+')).join('');
  const others = Array.from({ length: 40 }, (_, index) =>
    listing('+-'.padEnd(index + 2, '+'), `R/other_${index}.R`),
  );
  const tests = [aTest('quick', { seconds: 0.1 }), aTest('simulates', { seconds: 9 })];
  const run = aRun({
    base: aSide({ tests, coverage: [listing(marks(20), LONG), ...others] }),
    head: aSide({ tests, coverage: [listing(marks(20, 100, 200, 250), LONG), ...others] }),
    changes: [
      {
        from: LONG,
        to: LONG,
        hunks: [
          [200, 1, 200, 1],
          [250, 1, 250, 1],
        ],
      },
    ],
    ...fields,
  });
  const sources = new Map(run.head.coverage?.map(({ file }) => [file, 'x\n'.repeat(300)]));
  const reportDir = directory();
  await conclude({ run, root: reportDir, texts: sources }, reportDir, (text) => text);
  return reportDir;
}

const scrolled = (page: Page) => page.evaluate(() => Math.round(scrollY));
const atLine = (page: Page, line: number) =>
  page.waitForSelector(`#line-${line}.current`, { visible: true });

test('a line comes with its file and the way back, and steps lead to the others', async () => {
  const page = await open(await longReport());
  expect(await texts(page, '#files .kind')).toEqual(['changed']);
  await page.click('::-p-text(0 of 2 lines run)');
  await atLine(page, 200);
  expect(await page.title()).toMatch(/^R\/long\.R:200 · /);
  for (const selector of ['.back', '#source h2', '.current']) {
    expect(await (await page.$(selector))?.isIntersectingViewport(), selector).toBe(true);
  }
  expect(
    await page.$$eval(
      '.number[href]',
      (all) => all.filter((a) => (a as HTMLElement).tabIndex >= 0).length,
    ),
  ).toBe(0);

  await page.click('[title="Next: new"]');
  await atLine(page, 250);
  await page.keyboard.press('Enter');
  await atLine(page, 200);
  await page.click('[title="Previous: not run"]');
  await atLine(page, 20);
  await page.goBack();
  await page.waitForSelector('#files', { visible: true });
  await page.click('#files td a');
  await atLine(page, 100);
});

test('Reload, Back and Forward keep the place, the sort and the filter', async () => {
  const page = await open(await longReport());
  await page.click('summary');
  await page.click('#files th:nth-child(4) button');
  await page.click('#files th:nth-child(4) button');
  await page.type('#filter', 'other');
  await page.evaluate(() => scrollTo(0, 600));
  const state = async () => ({
    top: await scrolled(page),
    files: await texts(page, '#files td a'),
    filter: await page.$eval('input', ({ value }) => value),
    isOpen: await page.$eval('details', ({ open }) => open),
  });
  const before = await state();
  expect(before).toMatchObject({ top: 600, files: { 0: 'R/other_39.R', length: 40 } });
  await page.reload();
  expect(await state()).toEqual(before);

  await page.evaluate(() => location.assign('#file=R%2Flong.R&line=100'));
  await atLine(page, 100);
  await page.evaluate(() => scrollTo(0, 3000));
  await page.reload();
  await atLine(page, 100);
  expect(await scrolled(page)).toBe(3000);
  await page.goBack();
  await page.waitForSelector('#files', { visible: true });
  expect(await state()).toEqual(before);
  await page.goForward();
  await atLine(page, 100);
  expect(await scrolled(page)).toBe(3000);

  await page.click('.back');
  await page.waitForSelector('#files', { visible: true });
  await page.goto('data:text/html,elsewhere');
  await page.goBack();
  expect(await state()).toEqual(before);
});

test('the slowest tests are under Time, wide tables say so, and edits are named', async () => {
  const commits = { tested: COMMIT, head: COMMIT, base: COMMIT };
  const page = await open(await longReport({ commits, hasUncommittedEdits: true }));
  expect(await texts(page, 'header p')).toEqual(['job: uncommitted changes, against ccccccc']);
  expect((await texts(page, '#time'))[0]).toMatch(/Slowest tests[^]*simulates[^]*quick/);
  expect(
    await page.$$eval('details', (all) => all.map((own) => own.textContent).join()),
  ).not.toContain('Slowest');
  expect(await texts(page, '.scroll-hint')).toEqual([]);
  await page.setViewport({ width: 390, height: 700 });
  await page.waitForSelector('#files .scroll-hint', { visible: true });
});
