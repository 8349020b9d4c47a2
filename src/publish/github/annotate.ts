// Gives each annotation to the runner, or to a check run when the runner cannot show it.
import { annotationsOf } from '../../report/annotations.js';
import { headline } from '../../report/headline.js';
import type { Report } from '../../report/report.js';
import { groupsOf, keyOf } from '../../shared/collections.js';
import type { Problem } from '../../shared/model.js';
import { fingerprint } from '../../shared/text/fingerprint.js';
import { plural } from '../../shared/text/words.js';
import { type Check, MOST_ANNOTATIONS, sendAnnotations, supersede } from './checks.js';
import type { Destination } from './destination.js';
import { SLOTS } from './runner.js';
import { SEE_SUMMARY, type Troubles } from './troubles.js';

export interface Overflow {
  forCheck: Problem[];
  unannotated: number;
}

const hasLine = (problem: Problem): boolean => problem.line !== undefined;
const annotationKey = ({ level, file, line }: Problem): string => keyOf(level, file, line);

/** What the steps that made these reports showed through their own runners. */
function shownBy(reports: Report[]): Set<string> {
  const shown = reports.flatMap((report) => {
    const byLevel = groupsOf(annotationsOf(report), ({ level }) => level);
    return byLevel.flatMap((problems) => problems.slice(0, SLOTS));
  });
  return new Set(shown.map(annotationKey));
}

/** `earlier` are the reports of the workflow that a `workflow_run` publishes for. */
export function annotateInLog(
  report: Report,
  earlier: Report[],
  { runner, event }: Destination,
): Overflow {
  const shownEarlier = shownBy(earlier);
  const left: Problem[] = [];
  for (const problem of annotationsOf(report)) {
    // A workflow_run's own annotations land on the default branch, not on the pull request's head.
    if (event.workflowRun && hasLine(problem)) {
      if (!shownEarlier.has(annotationKey(problem))) left.push(problem);
      continue;
    }
    const shown = runner.annotate(problem);
    if (!shown) left.push(problem);
  }
  const forCheck = left.filter(hasLine).slice(0, MOST_ANNOTATIONS);
  return { forCheck, unannotated: left.length - forCheck.length };
}

function checkFor(report: Report, { event, config }: Destination): Check {
  // A workflow_run that is of no pull request may have tested a later commit than its event's.
  const tested = event.revisions.pull ? undefined : report.run.commits.head;
  return {
    head: event.workflowRun && config.results.length === 0 ? (tested ?? event.head) : event.head,
    name: config.name,
    owner: fingerprint(event.workflow),
    title: headline(report),
  };
}

export async function annotateInCheck(
  problems: Problem[],
  report: Report,
  destination: Destination,
  troubles: Troubles,
): Promise<void> {
  const { runner, event, api } = destination;
  const check = checkFor(report, destination);
  if (problems.length === 0) {
    // A job that may not write checks has left none to supersede.
    if (api) await supersede(api, check, event.isRerun).catch(() => undefined);
    return;
  }
  const delivery = {
    what: plural(problems.length, 'more annotation'),
    permission: 'checks: write',
  };
  const sent = await troubles.attempt(api, delivery, async (client) => {
    const doubtful = await sendAnnotations(client, check, problems);
    if (doubtful > 0) {
      troubles.add(`GitHub did not confirm ${plural(doubtful, 'annotation')}. ${SEE_SUMMARY}`);
    }
  });
  // A workflow_run kept these from the runner, which is now the only way to show them.
  if (!sent && event.workflowRun !== undefined) {
    for (const problem of problems) runner.annotate(problem);
  }
}
