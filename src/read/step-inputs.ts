// What the step that reads results sets stands over what the saved runs were given.
import type { Config } from '../input/config/config.js';
import type { Gates, Run } from '../shared/model.js';
import { acceptNotes } from './check/accept.js';

type StepInputs = Pick<Config, 'gates' | 'acceptNotes'>;

function gatesFor(own: Gates, saved: Gates): Gates {
  return {
    failOn: own.failOn.join() === 'failures' ? saved.failOn : own.failOn,
    minCoverage: own.minCoverage ?? saved.minCoverage,
    minPatchCoverage: own.minPatchCoverage ?? saved.minPatchCoverage,
  };
}

/** The step's thresholds hold for the total, in place of each package's own. */
function gatesOfPackage(own: Gates, saved: Gates): Gates {
  return {
    failOn: gatesFor(own, saved).failOn,
    minCoverage: own.minCoverage === undefined ? saved.minCoverage : undefined,
    minPatchCoverage: own.minPatchCoverage === undefined ? saved.minPatchCoverage : undefined,
  };
}

export function withStepInputs(run: Run, { gates, acceptNotes: lines }: StepInputs): Run {
  const { problems, notes } = acceptNotes(run.head.problems, lines);
  return {
    ...run,
    head: { ...run.head, problems },
    notes: [...run.notes, ...notes],
    gates: gatesFor(gates, run.gates),
    packages: run.packages?.map((part) => ({
      ...part,
      head: { ...part.head, problems: acceptNotes(part.head.problems, lines).problems },
      gates: gatesOfPackage(gates, part.gates),
    })),
  };
}
