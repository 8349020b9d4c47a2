// The job's own settings, and faults of instrumenting, do not give a wrong figure.
import { expect, test } from 'vitest';
import { cli } from '../support/cli.js';
import { directory, lines } from '../support/files.js';
import { bare, GRADE } from '../support/packages.js';

test("covr's variables, and work that cannot be read again, leave the figure as it is", async () => {
  const spoils =
    'if (nzchar(Sys.getenv("R_COVR"))) writeLines("", file.path(.libPaths()[[1]], "traced.rds"))';
  const files = bare({
    'R/grade.S': GRADE,
    'R/other.R': 'other <- function() {\n  1\n}\n',
    '.Rbuildignore': '^uncounted$\n',
    uncounted: 'R/other.R\n',
    'tests/a.R': lines('grades::grade(80)', spoils.replace('"R_COVR"', 'paste0("R_", "COVR")')),
    'tests/b.R': 'grades::grade(10)\n',
  });
  delete files['R/grade.R'];
  const env = { COVERAGE_DIR: directory(), COVR_COVRIGNORE: 'uncounted' };
  const { run } = await cli(files, ['--coverage'], { env });
  expect(run.outputs.coverage).toBe('80.00');
});
