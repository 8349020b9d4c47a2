// Keeps this job's section in the workflow's comment. GitHub has no conditional write, so we write and then look again.
import {
  commentMarker,
  compareOrder,
  readSections,
  type Section,
  withSection,
} from '../report/comment.js';
import { type Api, statusOf } from './api.js';

interface Comment {
  id: number;
  body?: string;
  user: { login: string; id: number } | null;
}

export interface Posting {
  pull: number;
  workflow: string;
  label: Omit<Section, 'body'>;
  bodyWithin: (length: number) => string;
  /** Whether to make a comment if there is none. */
  create: boolean;
  /** How long another job's write may lag behind its read. */
  settleMs: number;
}

const WORKFLOW_BOT = { login: 'github-actions[bot]', databaseId: 41898282 };
const MOST_ROUNDS = 8;

export async function postSection(
  api: Api,
  { pull, workflow, label, bodyWithin, create, settleMs }: Posting,
): Promise<void> {
  let viewer: typeof WORKFLOW_BOT | undefined;
  // Anyone can paste our marker, so the author must match too.
  const ownComments = async (): Promise<Comment[]> => {
    const marked = (await api.list<Comment>(`/issues/${pull}/comments`)).filter(({ body }) =>
      body?.startsWith(commentMarker(workflow)),
    );
    if (marked.length > 0) viewer ??= await api.viewer().catch(() => WORKFLOW_BOT);
    return marked.filter(
      ({ user }) => user && (user.id === viewer?.databaseId || user.login === viewer?.login),
    );
  };
  const ignoreGone = (error: unknown): void => {
    if (statusOf(error) !== 404) throw error;
  };

  let written: string | undefined;
  // Each try reads first, so one that follows a stored write neither posts twice nor undoes another job's write.
  const update = async (): Promise<'settled' | 'written'> => {
    const [first, ...duplicates] = await ownComments();
    if (!first && !create) return 'settled';
    const sections = [first, ...duplicates].flatMap((comment) => readSections(comment?.body ?? ''));
    const own = sections.find(({ name }) => name === label.name);
    const inPlace =
      own !== undefined &&
      (compareOrder(own, label) > 0 || (written !== undefined && compareOrder(own, label) === 0));
    const body = withSection(workflow, sections, label, bodyWithin);
    if (duplicates.length === 0 && (inPlace || body === first?.body)) return 'settled';
    if (first)
      await api.request('PATCH', `/issues/comments/${first.id}`, { body }).catch(ignoreGone);
    else await api.request('POST', `/issues/${pull}/comments`, { body });
    written = body;
    for (const { id } of duplicates)
      await api.request('DELETE', `/issues/comments/${id}`).catch(ignoreGone);
    if (sections.some(({ name }) => name !== label.name)) settleMs = Math.max(settleMs, 2000);
    return 'written';
  };

  for (let round = 0; round < MOST_ROUNDS; round++) {
    if ((await api.retrying(update)) === 'settled') return;
    await api.pause(settleMs * (1 + Math.random() * (0.3 + round / 2)));
  }
  throw new Error('other jobs kept overwriting it');
}
