// Shows a report on GitHub. Whatever goes wrong here is a warning, and never changes the verdict.
import type { Config } from '../config/config.js';
import type { Problem } from '../model.js';
import { annotationsOf } from '../report/annotations.js';
import { headline } from '../report/headline.js';
import { commentBody, markdownHeadline, summaryOf } from '../report/markdown.js';
import { outputsOf, type Report } from '../report/report.js';
import { listOf, oneLine, plural, quote, shorten } from '../text/words.js';
import { messageOf } from '../user-error.js';
import { type Api, isDenied } from './api.js';
import { MOST_ANNOTATIONS, sendAnnotations } from './checks.js';
import { postSection } from './comments.js';
import type { Event } from './event.js';
import { pullOfRun } from './pulls.js';
import type { Runner } from './runner.js';

export interface Destination {
  runner: Runner;
  event: Event;
  /** Absent without a token. */
  api?: Api;
  config: Pick<Config, 'comment' | 'name'>;
}

async function comment(
  report: Report,
  api: Api,
  { runner, event, config }: Destination,
): Promise<void> {
  const pull = event.pull?.number ?? (event.trigger && (await pullOfRun(api, event.trigger)));
  if (pull === undefined) {
    if (event.trigger)
      runner.say('No comment: no open pull request has the tested commit as its head.');
    return;
  }
  const { status, parity } = report;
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
    create:
      config.comment === 'true' || status !== 'passed' || (parity.patch?.idle.length ?? 0) > 0,
    // A name that is more than a job's id suggests a matrix, whose jobs finish together.
    settleMs: /^[\w-]+$/.test(config.name) ? 700 : 2000,
  });
}

export async function publish(
  report: Report,
  reportDir: string,
  destination: Destination,
): Promise<void> {
  const { runner, event, api, config } = destination;
  // A workflow_run's own annotations land on the default branch, so it sends those with a line to the pull request's head.
  const deferred = (problem: Problem): boolean =>
    event.trigger !== undefined && problem.line !== undefined;
  const overflow = annotationsOf(report).filter(
    (problem) => deferred(problem) || !runner.annotate(problem),
  );
  const sendable = overflow.filter(({ line }) => line !== undefined).slice(0, MOST_ANNOTATIONS);
  const troubles: string[] = [];
  runner.setOutputs({ ...outputsOf(report), 'report-dir': reportDir });
  try {
    runner.summarise(summaryOf(report, event.repositoryUrl));
  } catch (error) {
    troubles.push(`The job summary could not be written: ${messageOf(error)}`);
  }
  runner.say(headline(report));
  if (overflow.length > sendable.length)
    runner.say(
      `${plural(overflow.length - sendable.length, 'problem')} will be in the job summary only.`,
    );

  const denied: { what: string; permission: string }[] = [];
  const attempt = async (
    what: string,
    permission: string,
    send: (client: Api) => Promise<void>,
  ): Promise<boolean> => {
    try {
      if (api) await send(api);
      else denied.push({ what, permission });
      return api !== undefined;
    } catch (error) {
      if (isDenied(error)) denied.push({ what, permission });
      else
        troubles.push(
          `GitHub did not take ${what}: ${shorten(oneLine(messageOf(error)), 300)}. The job summary has the whole report.`,
        );
      return false;
    }
  };
  if (config.comment !== 'false' && (event.pull ?? event.trigger))
    await attempt('the comment', 'pull-requests: write', (client) =>
      comment(report, client, destination),
    );
  const sent =
    sendable.length === 0 ||
    (await attempt(plural(sendable.length, 'more annotation'), 'checks: write', async (client) => {
      const doubtful = await sendAnnotations(
        client,
        event.head,
        config.name,
        headline(report),
        sendable,
      );
      if (doubtful > 0)
        troubles.push(
          `GitHub did not confirm ${plural(doubtful, 'annotation')}. The job summary has the whole report.`,
        );
    }));
  if (!sent) for (const problem of sendable.filter(deferred)) runner.annotate(problem);
  if (denied.length > 0) {
    troubles.push(
      `The token may not post ${listOf(
        denied.map(({ what }) => what),
        'or',
      )}. Give the job the permission ` +
        `${listOf(denied.map(({ permission }) => quote(permission)))}; for a fork, publish from a \`workflow_run\`. The job summary has the whole report.`,
    );
  }
  for (const trouble of troubles) runner.warn(trouble);
}
