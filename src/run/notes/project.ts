// Why the tests of a project that is no package may fail here, and pass in the user's session.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { startDirectoryOf } from '../../input/project.js';
import { hasFailed, type Side } from '../../shared/model.js';
import { quote } from '../../shared/text/words.js';
import type { Version } from '../sides/version.js';

const LACKS_FILE = /cannot open|does not exist|No test files found/;
const LACKS_OBJECT = /could not find function|object .* not found/;

export function projectNotes({ source, sources, plan }: Version, { tests }: Side): string[] {
  if (!sources.project) return [];
  const problems = tests.filter(hasFailed).flatMap((own) => own.problems);
  const notes: string[] = [];

  const lacking = problems
    .filter(({ message }) => LACKS_FILE.test(message))
    .map(({ file }) => file);
  const { script, startsIn } =
    plan.jobs.find((job) => lacking.includes(source.prefix + (job.script ?? ''))) ?? {};
  if (script !== undefined && !plan.declared) {
    const [ran, other] =
      startsIn === undefined ? ['`tests/`', '.'] : ["the project's root", 'tests'];
    const declaration = quote(`groups: "all: { dir: ${script}, from: ${other} }"`);
    notes.push(
      `${quote(source.prefix + script)} started in ${ran}. If the script is written for another ` +
        `directory, set ${declaration}.`,
    );
  }

  const hasProfile = existsSync(join(startDirectoryOf(source), '.Rprofile'));
  if (hasProfile && problems.some(({ message }) => LACKS_OBJECT.test(message))) {
    notes.push(
      'Tests do not get the functions and packages that `.Rprofile` loads. If they need them, ' +
        'load them in a file such as `tests/testthat/helper.R`.',
    );
  }
  return notes;
}
