// From checked inputs to a run. Both the action and the terminal come through here.
import { setMaxListeners } from 'node:events';
import { tmpdir } from 'node:os';
import { filesNamedIn } from './input/checkout/unshown.js';
import type { Config } from './input/config/config.js';
import type { Machine, Output, Trigger } from './input/surroundings.js';
import { readTexts } from './publish/files/page-files.js';
import { readResults } from './read/read-results.js';
import { runTests } from './run/run-tests.js';
import { unique } from './shared/collections.js';
import { emptyRun } from './shared/model.js';
import { type Outcome, withFindings } from './shared/outcome.js';
import { newDirectory, removeTree } from './shared/system/directories.js';
import { describeError } from './shared/user-error.js';

const NO_NOTES_TO_ACCEPT =
  '`accept-notes` has no effect here, because NOTEs come only from the log of R CMD check. ' +
  'Use `accept-notes` together with `results`.';

export async function produceRun(
  config: Config,
  trigger: Trigger,
  output: Output,
  cancelled: AbortSignal,
): Promise<Outcome> {
  const ending = new AbortController();
  const machine: Machine = {
    env: process.env,
    cwd: process.cwd(),
    // The system's temporary directory has a short path without spaces, which R and make need.
    scratch: newDirectory(tmpdir(), 'rta-'),
    signal: AbortSignal.any([cancelled, ending.signal]),
  };
  setMaxListeners(0, machine.signal);

  let outcome: Outcome = { run: emptyRun(config.name, config.gates), root: machine.cwd };
  const steps = config.results.length > 0 ? readResults : runTests;
  if (steps === runTests && config.acceptNotes.length > 0) {
    outcome = withFindings(outcome, { notes: [NO_NOTES_TO_ACCEPT] });
  }
  try {
    for await (const findings of steps({ config, trigger, machine, output })) {
      outcome = withFindings(outcome, findings);
    }
  } catch (error) {
    if (!cancelled.aborted) outcome = withFindings(outcome, { errors: [describeError(error)] });
  }
  if (cancelled.aborted && !outcome.isComplete) {
    const errors = ['The run was cancelled. These are the results so far.'];
    outcome = withFindings(outcome, { errors, wasCancelled: true });
  }

  ending.abort();
  const { checkout, run } = outcome;
  const mutated = run.mutation?.mutants.map(({ file }) => file) ?? [];
  const files = unique([...filesNamedIn(run.head), ...mutated]);
  const texts = checkout && readTexts(checkout, files, output.mask);
  removeTree(machine.scratch);
  return { ...outcome, texts };
}
