// Builds dist/. Bundling is slow, so each part has a stamp, and is built only if that is outdated.
// The stamps are committed with dist/, which spares a new clone the first build.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { promisify } from 'node:util';
import { globSync } from 'tinyglobby';
import { ROOT } from './r-library.mjs';

export const DIST = join(ROOT, 'dist');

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
const BUILD_SETTINGS = ['package-lock.json', 'tsconfig.json', 'scripts/dist.mjs'];
const RELATIVE_IMPORT = /\b(?:from |import |import\()'(\.[^']*)\.js'/g;

/**
 * @typedef {object} Part
 * @property {string} name Its directory in dist/.
 * @property {string} [entry] The module that ncc bundles.
 * @property {string[]} [flags] For ncc.
 * @property {{ from: string, pattern: string }} [copies] Files that are taken as they are.
 */

/** @type {Part[]} */
const PARTS = [
  { name: 'action', entry: 'src/action.ts' },
  { name: 'cli', entry: 'src/cli.ts' },
  { name: 'cache-transfer', entry: 'src/cache-transfer.ts', flags: ['--minify'] },
  // Each report.html holds a copy of this one.
  {
    name: 'browser',
    entry: 'src/report/browser/main.ts',
    flags: ['--minify'],
    copies: { from: 'src/report/browser', pattern: '*.css' },
  },
  { name: 'r', copies: { from: 'src/r', pattern: '**' } },
];

/**
 * The entry, and each of our modules that it imports, directly or not.
 * @param {string} entry
 */
function modulesOf(entry) {
  const modules = new Set([entry]);
  for (const module of modules) {
    // ncc reports a module that is missing.
    if (!existsSync(join(ROOT, module))) continue;
    const source = readFileSync(join(ROOT, module), 'utf8');
    for (const [, path] of source.matchAll(RELATIVE_IMPORT)) {
      modules.add(posix.join(posix.dirname(module), `${path}.ts`));
    }
  }
  return [...modules].filter((module) => existsSync(join(ROOT, module)));
}

/**
 * @param {string} dir
 * @param {string[]} files
 */
function hashOf(dir, files) {
  const hash = createHash('sha256');
  for (const file of files.toSorted()) {
    hash.update(`${file}\0`).update(readFileSync(join(dir, file)));
  }
  return hash.digest('hex');
}

/** @param {Part} part */
function sourcesHash({ entry, copies }) {
  const bundled = entry ? [...modulesOf(entry), ...BUILD_SETTINGS] : [];
  const copied = copies ? globSync(`${copies.from}/${copies.pattern}`, { cwd: ROOT }) : [];
  return hashOf(ROOT, [...bundled, ...copied]);
}

/** @param {string} dir */
const outputHash = (dir) => hashOf(dir, globSync('**', { cwd: dir }));

/**
 * @param {Part} part
 * @param {string} dir
 */
async function build({ entry, flags = [], copies }, dir) {
  rmSync(dir, { recursive: true, force: true });
  if (entry) {
    const args = [NCC, 'build', entry, '--out', dir, ...NCC_FLAGS, ...flags];
    await promisify(execFile)(process.execPath, args, { cwd: ROOT });
  }
  if (!copies) return;
  const from = join(ROOT, copies.from);
  for (const file of globSync(copies.pattern, { cwd: from })) {
    cpSync(join(from, file), join(dir, file));
  }
}

/**
 * @param {Part} part
 * @param {string} out
 */
async function updatePart(part, out) {
  const dir = join(out, part.name);
  const stampFile = `${dir}.stamp`;
  // Taken before the build, so that an edit during the build outdates the stamp.
  const sources = sourcesHash(part);
  const stamp = () => `sources ${sources}\noutput ${outputHash(dir)}\n`;
  if (existsSync(stampFile) && readFileSync(stampFile, 'utf8') === stamp()) return;

  console.log(`Building dist/${part.name}.`);
  await build(part, dir);
  writeFileSync(stampFile, stamp());
}

/** @param {string} out */
export async function updateDist(out) {
  await Promise.all(PARTS.map((part) => updatePart(part, out)));
}
