// Edits to lines of a package that its tests run.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { action } from './action.mjs';

/**
 * @typedef {object} Line
 * @property {string} file
 * @property {number} line
 * @property {number} hits
 * @property {string} text
 * @property {boolean} startsBlock
 */

/**
 * @param {string} dir
 * @param {string} file
 */
const linesOf = (dir, file) => readFileSync(join(dir, file), 'latin1').split('\n');

/**
 * @param {string} dir
 * @returns {Line[]}
 */
export function runningLines(dir) {
  const { coverage = [] } = action(dir, { coverage: 'true' }).run.head;
  const ofR = coverage.filter(({ file }) => file.startsWith('R/'));
  return ofR.flatMap(({ file, rows }) => {
    const texts = linesOf(dir, file);
    const running = rows.filter(([, , hits]) => hits > 0);
    return running.map(([line, , hits]) => {
      const startsBlock = /^[^#"']*\{\s*$/.test(texts[line - 2] ?? '');
      return { file, line, hits, text: texts[line - 1] ?? '', startsBlock };
    });
  });
}

/**
 * @param {string} dir
 * @param {Line} place
 * @param {string} text
 */
export function replaceLine(dir, { file, line }, text) {
  writeFileSync(
    join(dir, file),
    linesOf(dir, file)
      .with(line - 1, text)
      .join('\n'),
    'latin1',
  );
}

/**
 * The line must start a block.
 * @param {string} dir
 * @param {Line} place
 * @param {string} statement
 */
export function insertStatement(dir, place, statement) {
  replaceLine(dir, place, place.text.replace(/^\s*/, `$&${statement}; `));
}
