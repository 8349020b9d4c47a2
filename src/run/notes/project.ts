// Why the tests of a project that is no package may fail here, and pass in the user's session.
import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { hasFailed, type Side } from '../../shared/model.js';
import { quote } from '../../shared/text/words.js';
import type { Version } from '../sides/version.js';

const LACKS_FILE = /cannot open|does not exist|No test files found/;
const LACKS_OBJECT = /could not find function|object .* not found/;

export function projectNotes({ source, sources }: Version, { tests }: Side): string[] {
  if (!sources.project) return [];
  const problems = tests.filter(hasFailed).flatMap((own) => own.problems);
  const notes: string[] = [];

  const script = problems.find(({ file = '', message }) => {
    return posix.dirname(file) === `${source.prefix}tests` && LACKS_FILE.test(message);
  })?.file;
  if (script !== undefined) {
    notes.push(
      `${quote(script)} runs in \`tests/\`. If it is written for the project's root, start it ` +
        'with `if (basename(getwd()) == "tests") setwd("..")`.',
    );
  }

  const hasProfile = existsSync(join(source.root, '.Rprofile'));
  if (hasProfile && problems.some(({ message }) => LACKS_OBJECT.test(message))) {
    notes.push(
      'Tests do not get the functions and packages that `.Rprofile` loads. If they need them, ' +
        'load them in a file such as `tests/testthat/helper.R`.',
    );
  }
  return notes;
}
