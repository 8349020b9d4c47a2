// Shows a report on GitHub. Whatever goes wrong here is a warning, and never changes the verdict.
import type { Config } from '../config/config.js';
import type { Problem } from '../model.js';
import { annotationsOf } from '../report/annotations.js';
import { headline } from '../report/headline.js';
import { commentBody, markdownHeadline, summaryOf } from '../report/markdown.js';
import { outputsOf, type Report } from '../report/report.js';
import { plural } from '../text/words.js';
import { messageOf } from '../user-error.js';
import type { Api } from './api.js';
import { MOST_ANNOTATIONS, sendAnnotations } from './checks.js';
import { postSection } from './comments.js';
import type { Event } from './event.js';
import { pullOfRun } from './pulls.js';
import type { Runner } from './runner.js';
import { SEE_SUMMARY, Troubles } from './troubles.js';

export interface Destination {
  runner: Runner;
  event: Event;
  /** Absent without a token. */
  api?: Api;
  config: Pick<Config, 'comment' | 'name'>;
}

async function pullToCommentOn(api: Api, { pull, trigger }: Event): Promise<number | undefined> {
  if (pull) return pull.number;
  return trigger ? pullOfRun(api, trigger) : undefined;
}

async function comment(
  report: Report,
  api: Api,
  { runner, event, config }: Destination,
): Promise<void> {
  const pull = await pullToCommentOn(api, event);
  if (pull === undefined) {
    if (event.trigger) {
      runner.say('No comment: no open pull request has the tested commit as its head.');
    }
    return;
  }
  const { status, parity } = report;
  const idleChanges = parity.patch?.idle ?? [];
  const hasProblems = status !== 'passed' || idleChanges.length > 0;
  // A name that is more than a job's id suggests a matrix, whose jobs finish together.
  const mayBeMatrix = !/^[\w-]+$/.test(config.name);
  await postSection(api, {
    pull,
    workflow: event.workflow,
    label: {
      name: config.name,
      commit: event.head,
      order: event.order,
      status,
      headline: markdownHeadline(report),
      url: event.runUrl,
    },
    bodyWithin: (length) => commentBody(report, length, event.repositoryUrl),
    create: config.comment === 'true' || hasProblems,
    settleMs: mayBeMatrix ? 2000 : 700,
  });
}

const hasLine = (problem: Problem): boolean => problem.line !== undefined;

/** Annotates through the runner, and returns the problems that are left. */
function annotateInLog(problems: Problem[], runner: Runner, isWorkflowRun: boolean): Problem[] {
  const left: Problem[] = [];
  for (const problem of problems) {
    // A workflow_run's own annotations land on the default branch, not on the pull request's head.
    if (isWorkflowRun && hasLine(problem)) {
      left.push(problem);
      continue;
    }
    const shown = runner.annotate(problem);
    if (!shown) left.push(problem);
  }
  return left;
}

async function annotateInCheck(
  problems: Problem[],
  title: string,
  { runner, event, api, config }: Destination,
  troubles: Troubles,
): Promise<void> {
  const delivery = {
    what: plural(problems.length, 'more annotation'),
    permission: 'checks: write',
  };
  const sent = await troubles.attempt(api, delivery, async (client) => {
    const doubtful = await sendAnnotations(client, event.head, config.name, title, problems);
    if (doubtful > 0) {
      troubles.add(`GitHub did not confirm ${plural(doubtful, 'annotation')}. ${SEE_SUMMARY}`);
    }
  });
  // A workflow_run kept these from the runner, which is now the only way to show them.
  if (!sent && event.trigger !== undefined) {
    for (const problem of problems) runner.annotate(problem);
  }
}

export async function publish(
  report: Report,
  reportDir: string,
  destination: Destination,
): Promise<void> {
  const { runner, event, api, config } = destination;
  const troubles = new Troubles();

  const left = annotateInLog(annotationsOf(report), runner, event.trigger !== undefined);
  const forCheck = left.filter(hasLine).slice(0, MOST_ANNOTATIONS);

  runner.setOutputs({
    'new-failures': '',
    flaky: '',
    ...outputsOf(report),
    'report-dir': reportDir,
  });
  try {
    runner.summarise(summaryOf(report, event.repositoryUrl));
  } catch (error) {
    troubles.add(`The job summary could not be written: ${messageOf(error)}`);
  }
  runner.say(headline(report));
  const unannotated = left.length - forCheck.length;
  if (unannotated > 0) {
    runner.say(`${plural(unannotated, 'problem')} will be in the job summary only.`);
  }

  if (config.comment !== 'false' && (event.pull ?? event.trigger)) {
    const delivery = { what: 'the comment', permission: 'pull-requests: write' };
    await troubles.attempt(api, delivery, (client) => comment(report, client, destination));
  }
  if (forCheck.length > 0) await annotateInCheck(forCheck, headline(report), destination, troubles);
  for (const warning of troubles.warnings()) runner.warn(warning);
}
