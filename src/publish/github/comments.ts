// Keeps this job's section in the workflow's comment. GitHub has no conditional write, so we write
// and then look again.
import {
  commentMarker,
  compareOrder,
  MARKER_START,
  readSections,
  type Section,
  withSection,
} from '../../report/comment.js';
import { type Api, statusOf, type Viewer } from './api.js';
import type { CommentTest } from './former-comments.js';

interface Comment {
  id: number;
  body?: string;
  user: { login: string; id: number } | null;
}

export interface Posting {
  pull: number;
  workflow: string;
  /** Whether a comment with another marker is this workflow's all the same. */
  isFormerComment?: CommentTest;
  label: Omit<Section, 'body'>;
  bodyWithin: (length: number) => string;
  /** Whether to make a comment if there is none. */
  create: boolean;
  /** How long another job's write may lag behind its read. */
  settleMs: number;
}

const WORKFLOW_BOT: Viewer = { login: 'github-actions[bot]', databaseId: 41898282 };
const MOST_ROUNDS = 8;
const SHARED_SETTLE_MS = 2000;

function isWrittenBy({ user }: Comment, viewer: Viewer): boolean {
  if (!user) return false;
  return user.id === viewer.databaseId || user.login === viewer.login;
}

function ignoreGone(error: unknown): void {
  if (statusOf(error) !== 404) throw error;
}

class SectionWriter {
  private viewer?: Viewer;
  private hasWritten = false;
  private settleMs: number;

  constructor(
    private readonly api: Api,
    private readonly posting: Posting,
  ) {
    this.settleMs = posting.settleMs;
  }

  /**
   * It reads first, so a try that follows a stored write neither posts twice nor undoes another
   * job's write.
   */
  async update(): Promise<'settled' | 'written'> {
    const { workflow, label, bodyWithin, create } = this.posting;
    const comments = await this.ownComments();
    const [first, ...duplicates] = comments;
    if (!first && !create) return 'settled';

    const sections = comments.flatMap((comment) => readSections(comment.body ?? ''));
    const body = withSection(workflow, sections, label, bodyWithin);
    const isCurrent = this.isInPlace(sections) || body === first?.body;
    if (isCurrent && duplicates.length === 0) return 'settled';

    await this.write(first, body);
    for (const { id } of duplicates) {
      await this.api.request('DELETE', `/issues/comments/${id}`).catch(ignoreGone);
    }
    const isShared = sections.some(({ name }) => name !== label.name);
    if (isShared) this.settleMs = Math.max(this.settleMs, SHARED_SETTLE_MS);
    return 'written';
  }

  /** The wait is random, and more so each round, so that jobs that collide drift apart. */
  settle(round: number): Promise<void> {
    const spread = 0.3 + round / 2;
    return this.api.pause(this.settleMs * (1 + Math.random() * spread));
  }

  /** Anyone can paste our marker, so the author must match too. */
  private async ownComments(): Promise<Comment[]> {
    const { pull, workflow, isFormerComment } = this.posting;
    const all = await this.api.list<Comment>(`/issues/${pull}/comments`);
    const marker = commentMarker(workflow);
    const marked = all.filter(({ body }) =>
      body?.startsWith(isFormerComment ? MARKER_START : marker),
    );
    if (marked.length === 0) return [];
    this.viewer ??= await this.api.viewer().catch(() => WORKFLOW_BOT);
    const own: Comment[] = [];
    for (const comment of marked) {
      const { body = '' } = comment;
      if (!isWrittenBy(comment, this.viewer)) continue;
      if (body.startsWith(marker) || (await isFormerComment?.(body))) own.push(comment);
    }
    return own;
  }

  /** Whether the job's section is from a later run, or is the one that we wrote. */
  private isInPlace(sections: Section[]): boolean {
    const { label } = this.posting;
    const own = sections.find(({ name }) => name === label.name);
    if (!own) return false;
    const order = compareOrder(own, label);
    return order > 0 || (order === 0 && this.hasWritten);
  }

  private async write(existing: Comment | undefined, body: string): Promise<void> {
    if (existing) {
      const path = `/issues/comments/${existing.id}`;
      await this.api.request('PATCH', path, { body }).catch(ignoreGone);
    } else {
      await this.api.request('POST', `/issues/${this.posting.pull}/comments`, { body });
    }
    this.hasWritten = true;
  }
}

export async function postSection(api: Api, posting: Posting): Promise<void> {
  const writer = new SectionWriter(api, posting);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const outcome = await api.retrying(() => writer.update());
    if (outcome === 'settled') return;
    await writer.settle(round);
  }
  throw new Error('other jobs kept overwriting it');
}
