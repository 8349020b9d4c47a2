// Headless Chromium, for the page's tests and the pictures in the docs.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
const ELSEWHERE = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
];

export function findChromium() {
  const dirs = (process.env.PATH ?? '').split(delimiter);
  const onPath = dirs.flatMap((dir) => NAMES.map((name) => join(dir, name)));
  return process.env.CHROMIUM ?? [...onPath, ...ELSEWHERE].find((path) => existsSync(path));
}

export async function launchChromium() {
  const executablePath = findChromium();
  if (executablePath === undefined) {
    throw new Error('There is no Chromium or Chrome. Install one, or name it in CHROMIUM.');
  }
  // Set-up imports this file before there is a node_modules.
  const { launch } = await import('puppeteer-core');
  const args = ['--disable-gpu', '--disable-quic', '--disable-component-update'];
  if (process.getuid?.() === 0) args.push('--no-sandbox');
  return launch({ executablePath, args, pipe: true, timeout: 120_000 });
}
