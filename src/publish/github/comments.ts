// Keeps this job's section in the workflow's comment. GitHub has no conditional write, so a job
// writes all the results that it has ever seen, and then watches whether they stay.
import {
  commentMarker,
  holdsSectionsOf,
  isMarkedOutdated,
  readSections,
  splitAtMarker,
  withSection,
} from '../../report/comment.js';
import { type Label, type Section, standingSections } from '../../report/sections.js';
import { type Api, ask, statusOf, type Viewer } from './api.js';
import type { Pull } from './event.js';
import type { CommentTest } from './former-comments.js';

export type CommentApi = Pick<Api, 'request' | 'list' | 'viewer' | 'pause' | 'retrying'>;

interface Listed {
  id: number;
  body?: string;
  user: { login: string; id: number } | null;
}

interface Comment {
  id: number;
  /** What a maintainer has typed above our marker. */
  note: string;
  text: string;
}

export interface Posting {
  pull: number;
  workflow: string;
  /** Whether a comment with another marker is this workflow's all the same. */
  isFormerComment?: CommentTest;
  /** It may take a request to know the job. */
  label: Promise<Label>;
  bodyWithin: (length: number) => string;
  /** When to make a comment if there is none. */
  creates: 'always' | 'for-head' | 'never';
  /** Whether other jobs are likely to end at the same time. */
  expectsOthers: boolean;
}

const WORKFLOW_BOT: Viewer = { login: 'github-actions[bot]', databaseId: 41898282 };
const MOST_WRITES = 8;
const MOST_LOOKS = 3;
/** How long another job's write may lag behind its read. */
const SETTLE_MS = 2000;
/** Long enough for most of twenty jobs to read and write without meeting. */
const BACK_OFF_MS = 16_000;

function isWrittenBy({ user }: Listed, viewer: Viewer): boolean {
  if (!user) return false;
  return user.id === viewer.databaseId || user.login === viewer.login;
}

/** False if the comment has gone. */
async function found(request: Promise<unknown>): Promise<boolean> {
  try {
    await request;
    return true;
  } catch (error) {
    if (statusOf(error) !== 404) throw error;
    return false;
  }
}

/** Undefined if GitHub does not say. */
async function headOf(api: CommentApi, pull: number): Promise<string | undefined> {
  const current = await ask<Partial<Pull>>(api, `/pulls/${pull}`);
  return current?.head?.sha;
}

class SectionWriter {
  /** As last read. The oldest is the one that stays, and the others are duplicates. */
  private comments: Comment[] = [];
  private idsAtStart?: number[];
  private seen: Section[] = [];
  private readonly written: string[] = [];

  constructor(
    private readonly api: CommentApi,
    private readonly posting: Posting,
    private readonly own: { label: Label; viewer: Viewer },
    private head: string | undefined,
    private readonly random: () => number,
  ) {}

  async post(): Promise<void> {
    for (let round = 0; round < MOST_WRITES; round++) {
      const text = await this.api.retrying(() => this.update());
      if (text === undefined) return;
      const outcome = await this.watch(text);
      if (outcome === 'kept') return this.deleteDuplicates();
      if (outcome === 'lost') {
        // A job that is alone has only read too soon.
        await this.api.pause((this.hasSeenOthers() ? BACK_OFF_MS : SETTLE_MS) * this.random());
        await this.readHead();
      }
    }
    throw new Error('other jobs kept overwriting the comment');
  }

  /**
   * Returns the comment's text, if there is any to watch. It reads first, so a try that follows a
   * stored write neither posts twice nor undoes another job's write.
   */
  private async update(): Promise<string | undefined> {
    await this.read();
    const [first] = this.comments;
    if (!first && !this.mayCreate()) return undefined;
    const text = this.wantedText();
    const hasWritten = this.written.length > 0;
    if (first && hasWritten && this.stateOfComment() === 'kept') return first.text;
    if (text === first?.text && this.comments.length === 1) return undefined;

    this.written.push(text);
    if (first) {
      const body = first.note + text;
      await found(this.api.request('PATCH', `/issues/comments/${first.id}`, { body }));
    } else {
      await this.api.request('POST', `/issues/${this.posting.pull}/comments`, { body: text });
    }
    return text;
  }

  /** While the comment keeps changing, a write that lacks our section may be on its way. */
  private async watch(text: string): Promise<'kept' | 'lost' | 'outdated'> {
    let before: string | undefined = text;
    for (let look = 1; look <= MOST_LOOKS; look++) {
      if (this.posting.expectsOthers || this.hasSeenOthers())
        await this.api.pause(SETTLE_MS * look);
      // If a commit has come since the read, our write may have undone its results.
      await Promise.all([this.read(), look === 1 && this.readHead()]);
      const state = this.stateOfComment();
      const now = this.comments[0]?.text;
      if (state !== 'kept' || now === before) return state;
      before = now;
    }
    return 'kept';
  }

  private stateOfComment(): 'kept' | 'lost' | 'outdated' {
    const text = this.comments[0]?.text ?? '';
    const wanted = this.wantedText();
    if (!holdsSectionsOf(text, wanted)) return 'lost';
    return isMarkedOutdated(wanted) && !isMarkedOutdated(text) ? 'outdated' : 'kept';
  }

  private wantedText(): string {
    const { workflow, bodyWithin } = this.posting;
    const setting = { workflow, head: this.head, noteLength: this.comments[0]?.note.length };
    return withSection(setting, this.seen, this.own.label, bodyWithin);
  }

  private hasSeenOthers(): boolean {
    return standingSections([...this.seen, { ...this.own.label, body: '' }]).length > 1;
  }

  private mayCreate(): boolean {
    const { creates } = this.posting;
    const { commit } = this.own.label;
    return creates === 'always' || (creates === 'for-head' && (this.head ?? commit) === commit);
  }

  /** Each job deletes its own. One that a job has left behind falls to the last writer. */
  private async deleteDuplicates(): Promise<void> {
    const [first, ...duplicates] = this.comments;
    const remove = ({ id }: Comment): Promise<boolean> =>
      this.api.retrying(() => found(this.api.request('DELETE', `/issues/comments/${id}`)));
    const own = duplicates.filter(({ text }) => this.written.includes(text));
    for (const comment of own) await remove(comment);
    if (first?.text !== this.written.at(-1)) return;
    for (const comment of duplicates) {
      if (own.includes(comment) || !this.idsAtStart?.includes(comment.id)) continue;
      // If it has gone, another job is deleting them too.
      if (!(await remove(comment))) return;
    }
  }

  private async readHead(): Promise<void> {
    this.head = (await headOf(this.api, this.posting.pull)) ?? this.head;
  }

  /** Anyone can paste our marker, so the author must match too. */
  private async read(): Promise<void> {
    const { pull, workflow, isFormerComment } = this.posting;
    const comments: Comment[] = [];
    for (const listed of await this.api.list<Listed>(`/issues/${pull}/comments`)) {
      const parts = splitAtMarker(listed.body ?? '');
      if (!parts || !isWrittenBy(listed, this.own.viewer)) continue;
      const hasMarker = parts.text.startsWith(commentMarker(workflow));
      if (hasMarker || (await isFormerComment?.(parts.text))) {
        comments.push({ id: listed.id, ...parts });
      }
    }
    this.comments = comments;
    this.idsAtStart ??= comments.map(({ id }) => id);
    const sections = comments.toReversed().flatMap(({ text }) => readSections(text));
    this.seen = standingSections([...this.seen, ...sections]);
  }
}

export async function postSection(
  api: CommentApi,
  posting: Posting,
  random: () => number = Math.random,
): Promise<void> {
  // All of these come first, so that nothing stands between a read and its write.
  const [label, viewer, head] = await Promise.all([
    posting.label,
    api.viewer().catch(() => WORKFLOW_BOT),
    headOf(api, posting.pull),
  ]);
  await new SectionWriter(api, posting, { label, viewer }, head, random).post();
}
