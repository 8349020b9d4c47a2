// What report.html takes from the disk: the package's source, and its own script and style.
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Assets } from '../../report/page/page.js';
import type { Texts } from '../../report/page/sources.js';
import type { Checkout } from '../../shared/outcome.js';
import { OWN_ROOT } from '../../shared/own-files.js';
import { realPath } from '../../shared/system/directories.js';
import { pathInside } from '../../shared/system/platform.js';
import type { Mask } from '../../shared/text/secrets.js';

const LARGEST_FILE = 8 * 2 ** 20;
const IN_GIT_DIRECTORY = /(^|\/)\.git(\/|$)/i;

export function pageAssets(): Assets {
  const dir = join(OWN_ROOT, 'dist', 'browser');
  const read = (name: string): string => readFileSync(join(dir, name), 'utf8');
  return { script: read('index.js'), style: read('page.css') };
}

/** A saved report may be a fork's, and may name any path. */
function readableAt({ root, tracked, takenRoot }: Checkout, file: string): string | undefined {
  const real = realPath(join(root, file));
  const inside = real && pathInside(realPath(root) ?? root, real);
  if (!real || !inside || IN_GIT_DIRECTORY.test(inside)) return undefined;
  if (tracked && !tracked.has(inside)) return undefined;
  const path = takenRoot === undefined ? real : join(takenRoot, file);
  const stats = statSync(path, { throwIfNoEntry: false });
  return stats?.isFile() && stats.size <= LARGEST_FILE ? path : undefined;
}

function decoded(bytes: Buffer): string {
  const text = bytes.toString('utf8');
  return text.includes('\ufffd') ? bytes.toString('latin1') : text;
}

export function readTexts(checkout: Checkout, files: string[], mask: Mask): Texts {
  const texts: Texts = new Map();
  for (const file of files) {
    const path = readableAt(checkout, file);
    if (path === undefined) continue;
    const text = decoded(readFileSync(path)).replace(/\r\n?/g, '\n').replace(/\n$/, '');
    if (!text.includes('\0')) texts.set(file, mask(text));
  }
  return texts;
}
