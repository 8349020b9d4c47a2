// Fails if Windows could not check out one of the paths. A Windows runner unpacks every file of an
// action, so one such name would break the action there.
// Usage: git ls-files -z | node scripts/windows-names.mjs
import { posix } from 'node:path';
import { text } from 'node:stream/consumers';

const FORBIDDEN_CHARACTERS = '<>:"\\|?*';
// An extension does not help: aux.R is the device AUX too.
const DEVICE = /^(CON|CONIN\$|CONOUT\$|PRN|AUX|NUL|COM[1-9¹²³]|LPT[0-9¹²³]) *(\.|$)/i;

/**
 * Shows control characters, and where a name ends.
 * @param {string} name
 */
const quoted = (name) => JSON.stringify(name);

/** @param {string} character */
function isForbidden(character) {
  const isControl = character < ' ';
  return isControl || FORBIDDEN_CHARACTERS.includes(character);
}

/** @param {string} name One part of a path. */
function faultOf(name) {
  const character = [...name].find(isForbidden);
  if (character !== undefined) return `has the character ${quoted(character)}`;
  if (/[. ]$/.test(name)) return 'ends in a dot or a space';
  if (DEVICE.test(name)) return 'has the name of a device';
  return undefined;
}

/**
 * git lists only files, but their directories' names count too.
 * @param {string[]} files
 */
function withDirectories(files) {
  /** @type {Set<string>} */
  const paths = new Set();
  for (const file of files) {
    const names = file.split('/');
    for (let depth = 1; depth <= names.length; depth++) paths.add(names.slice(0, depth).join('/'));
  }
  return paths;
}

/** @param {Set<string>} paths */
function problemsOf(paths) {
  const problems = [];
  /** @type {Map<string, string>} */
  const byLowerCase = new Map();
  for (const path of paths) {
    const fault = faultOf(posix.basename(path));
    if (fault) problems.push(`${quoted(path)} ${fault}.`);

    const twin = byLowerCase.get(path.toLowerCase());
    if (twin) problems.push(`${quoted(path)} differs from ${quoted(twin)} only in letter case.`);
    else byLowerCase.set(path.toLowerCase(), path);
  }
  return problems;
}

const listed = await text(process.stdin);
const files = listed.split('\0').filter((file) => file !== '');
const problems = problemsOf(withDirectories(files));
if (problems.length > 0) {
  for (const problem of problems) console.error(problem);
  console.error('Windows refuses these names. Rename them with `git mv`.');
  process.exitCode = 1;
}
