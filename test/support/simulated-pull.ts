// A pull request's comments on a virtual clock, with replies that are slow or out of date.
import { type CommentApi, type Posting, postSection } from '../../src/publish/github/comments.js';
import type { Label } from '../../src/report/sections.js';

const USER = { login: 'bot', id: 1 };

export interface Network {
  /** The longest that a request, and its reply, may each take. Writes take twice as long. */
  delayMs: number;
  /** How far a read may lag behind the writes. */
  staleMs: number;
}

interface State {
  since: number;
  head: string;
  comments: { id: number; body: string; user: typeof USER }[];
}

export class SimulatedPull {
  now = 0;
  writes = 0;
  /** The jobs that have started to post and not ended. */
  posting = 0;
  onChange?: () => void;
  /** Holds up a write before it is stored. */
  beforeWrite?: () => Promise<void> | undefined;
  private readonly history: State[] = [{ since: -Infinity, head: 'c1', comments: [] }];
  private readonly timers: { at: number; wake: () => void }[] = [];
  private lastId = 0;

  constructor(
    private seed: number,
    private readonly network: Network,
  ) {}

  /** Lehmer's generator. */
  readonly random = () => {
    this.seed = (Math.abs(this.seed) * 48271 + 1) % 0x7fffffff;
    return this.seed / 0x7fffffff;
  };

  get state() {
    return this.history.at(-1)!;
  }

  get bodies() {
    return this.state.comments.map(({ body }) => body);
  }

  change(changed: Partial<State>) {
    this.history.push({ ...this.state, ...changed, since: this.now });
    this.onChange?.();
  }

  readonly pause = (ms: number) =>
    new Promise<void>((wake) => this.timers.push({ at: this.now + ms, wake }));

  /** Moves the clock on whenever all of `work` is waiting. */
  async run(work: Promise<unknown>) {
    const outcome = Promise.allSettled([work]);
    for (;;) {
      await new Promise(setImmediate);
      const next = this.timers.sort((a, b) => a.at - b.at).shift();
      if (!next) break;
      this.now = next.at;
      next.wake();
    }
    await outcome;
    await work;
  }

  async post(name: string, fields: Partial<Label> = {}, posting: Partial<Posting> = {}) {
    const shown = { name, id: name, commit: 'c1', order: [1, 1, 1], url: '', ...fields };
    const status = fields.status ?? 'passed';
    const label = Promise.resolve({
      ...shown,
      status,
      headline: status === 'passed' ? '✅' : '❌',
    });
    const usual = { pull: 1, workflow: 'R', creates: 'always', expectsOthers: true } as const;
    this.posting++;
    await postSection(
      this.api,
      { ...usual, label, bodyWithin: () => name, ...posting },
      this.random,
    );
    this.posting--;
    this.onChange?.();
  }

  private travel(times = 1) {
    return this.pause(times * this.network.delayMs * (0.5 + this.random() / 2));
  }

  private async read() {
    await this.travel();
    const time = this.now - this.network.staleMs * this.random();
    const state = this.history.findLast(({ since }) => since <= time)!;
    await this.travel();
    return state;
  }

  private async write(method: string, path: string, body: string) {
    this.writes++;
    await this.travel(2);
    await this.beforeWrite?.();
    const id = method === 'POST' ? ++this.lastId : Number(path.split('/').at(-1));
    const others = this.state.comments.filter((comment) => comment.id !== id);
    const isGone = method !== 'POST' && others.length === this.state.comments.length;
    const comments = method === 'DELETE' ? others : [...others, { id, body, user: USER }];
    if (!isGone) this.change({ comments: comments.sort((a, b) => a.id - b.id) });
    await this.travel(2);
    if (isGone) throw Object.assign(new Error('Not Found'), { status: 404 });
  }

  private readonly api = {
    pause: this.pause,
    retrying: (operation: () => Promise<unknown>) => operation(),
    viewer: () => Promise.resolve({ login: USER.login, databaseId: USER.id }),
    list: async () => (await this.read()).comments,
    request: async (method: string, path: string, { body = '' } = {}) =>
      method === 'GET'
        ? { head: { sha: (await this.read()).head } }
        : this.write(method, path, body),
  } as CommentApi;
}
