// Shows a report on GitHub. Whatever goes wrong here is a warning, and never changes the verdict.
import { behaviourChanges } from '../../report/blocks/crossing.js';
import { headline } from '../../report/headline.js';
import { commentBody, markdownHeadline, summaryOf } from '../../report/markdown.js';
import { outputsOf, type Report } from '../../report/report.js';
import { plural } from '../../shared/text/words.js';
import { messageOf } from '../../shared/user-error.js';
import { annotateInCheck, annotateInLog } from './annotate.js';
import type { Api } from './api.js';
import { postSection } from './comments.js';
import type { Destination } from './destination.js';
import { formerCommentTest } from './former-comments.js';
import { identityOf } from './identity.js';
import { pullOfRun } from './pulls.js';
import { Troubles } from './troubles.js';

async function comment(
  report: Report,
  api: Api,
  { runner, event, config }: Destination,
): Promise<void> {
  const { workflowRun } = event;
  const pull = event.pull?.number ?? (workflowRun && (await pullOfRun(api, workflowRun)));
  if (pull === undefined) {
    if (workflowRun) {
      runner.say('No comment: no open pull request has the tested commit as its head.');
    }
    return;
  }
  const { status, parity } = report;
  const idleChanges = parity.patch?.idle ?? [];
  const testFindings = [...behaviourChanges(report.run), ...(parity.unrun ?? [])];
  const hasProblems = status !== 'passed' || idleChanges.length + testFindings.length > 0;
  const forProblems = hasProblems ? 'for-head' : 'never';
  const shown = {
    name: config.name,
    commit: event.head,
    order: event.order,
    status,
    isOpen: testFindings.length > 0 || undefined,
    headline: markdownHeadline(report),
    url: event.runUrl,
  };
  await postSection(api, {
    pull,
    workflow: event.workflow,
    isFormerComment: formerCommentTest(api, event),
    label: identityOf(api, config, process.env).then((identity) => ({ ...shown, ...identity })),
    bodyWithin: (length) => commentBody(report, length, event.repositoryUrl),
    creates: config.comment === 'true' ? 'always' : forProblems,
    // A name that is more than a job's id suggests a matrix.
    expectsOthers: !/^[\w-]+$/.test(config.name),
  });
}

/** `earlier` are the saved reports that this one was merged from, if their steps annotated. */
export async function publish(
  report: Report,
  earlier: Report[],
  reportDir: string,
  destination: Destination,
): Promise<void> {
  const { runner, event, api, config } = destination;
  const troubles = new Troubles();

  const { forCheck, unannotated } = annotateInLog(report, earlier, destination);

  runner.setOutputs({
    'new-failures': '',
    flaky: '',
    'old-tests-failing-now': '',
    'new-tests-failing-before': '',
    'lost-mutants': '',
    'missed-mutants': '',
    ...outputsOf(report),
    'report-dir': reportDir,
  });
  try {
    runner.summarise(summaryOf(report, event.repositoryUrl));
  } catch (error) {
    troubles.add(`The job summary could not be written: ${messageOf(error)}`);
  }
  runner.say(headline(report));
  if (unannotated > 0) {
    runner.say(`${plural(unannotated, 'problem')} will be in the job summary only.`);
  }

  if (config.comment !== 'false' && (event.pull ?? event.workflowRun)) {
    const delivery = { what: 'the comment', permission: 'pull-requests: write' };
    await troubles.attempt(api, delivery, (client) => comment(report, client, destination));
  }
  await annotateInCheck(forCheck, report, destination, troubles);
  for (const warning of troubles.warnings()) runner.warn(warning);
}
