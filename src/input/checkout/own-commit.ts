// A pull request gets a verdict only on its own code.
import { quote } from '../../shared/text/words.js';
import { UserError } from '../../shared/user-error.js';
import type { Trigger } from '../surroundings.js';
import type { History } from './history.js';

const HEAD_REFS: Record<string, string | undefined> = {
  workflow_run: 'github.event.workflow_run.head_sha',
};
const PULL_HEAD_REF = 'github.event.pull_request.head.sha';
// Unless it is told otherwise, actions/checkout takes the default branch for these.
const ON_DEFAULT_BRANCH = ['pull_request_target', 'workflow_run'];

export function refuseOtherCheckout(
  { commits, holdsPull, notes }: History,
  { revisions: { pull }, eventName = '' }: Trigger,
): void {
  if (!pull || holdsPull) return;
  const isUnknown = holdsPull === undefined;
  if (isUnknown && !ON_DEFAULT_BRANCH.includes(eventName)) return;
  const ref = quote(`ref: \${{ ${HEAD_REFS[eventName] ?? PULL_HEAD_REF} }}`);
  const otherwise = eventName === 'pull_request' ? 'no `ref`' : 'run the tests on `pull_request`';
  const remedy = `Give actions/checkout ${ref}, or ${otherwise}.`;
  if (isUnknown) {
    throw new UserError(
      `Under ${quote(eventName)} the default branch is usually checked out, and without git ` +
        `we cannot tell if this checkout is the pull request. ${[...notes, remedy].join(' ')}`,
    );
  }
  throw new UserError(
    `The commit that is checked out, ${commits.tested?.slice(0, 7)}, is neither the pull ` +
      `request's head, ${pull.head.slice(0, 7)}, nor a merge of it, so its tests would say ` +
      `nothing about the pull request. ${remedy}`,
  );
}
