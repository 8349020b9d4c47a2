// GitHub's API, with retries that end in time.
import { setTimeout as sleep } from 'node:timers/promises';
import { getOctokit } from '@actions/github';
import pRetry from 'p-retry';

const REQUEST_MS = 15_000;
const SECONDARY_LIMIT_MS = 60_000;
const PAGE_SIZE = 100;
const MOST_PAGES = 100;

interface HttpError {
  status?: number;
  message?: string;
  response?: { headers: Record<string, string | undefined> };
}

export const statusOf = (error: unknown): number => (error as HttpError).status ?? 0;

/** How long a rate limit asks us to wait, if this is one. */
export function rateLimitMs(error: unknown, now: number): number | undefined {
  const { status, message = '', response } = error as HttpError;
  if (status !== 403 && status !== 429) return undefined;
  const {
    'retry-after': after,
    'x-ratelimit-remaining': remaining,
    'x-ratelimit-reset': reset,
  } = response?.headers ?? {};
  if (Number(after) >= 0) return Number(after) * 1000;
  if (remaining === '0' && Number(reset) > 0) return Math.max(Number(reset) * 1000 - now, 0) + 1000;
  return status === 429 || /rate limit/i.test(message) ? SECONDARY_LIMIT_MS : undefined;
}

/** Octokit gives time-outs and broken connections the status 500 too. After any of these, a write may have been stored. */
export const isServerFault = (error: unknown): boolean =>
  statusOf(error) >= 500 || (error as Error).name.match(/^(Abort|Timeout)Error$/) !== null;

export const isDenied = (error: unknown): boolean =>
  [401, 403, 404].includes(statusOf(error)) && rateLimitMs(error, 0) === undefined;

export class Api {
  private readonly octokit;
  private readonly deadline: number;
  private readonly signal: AbortSignal;

  /** Everything asked of this object ends within `budgetMs`, or when `stop` fires. */
  constructor(
    token: string,
    private readonly repository: { owner: string; repo: string },
    budgetMs: number,
    stop: AbortSignal,
    baseUrl?: string,
  ) {
    this.octokit = getOctokit(token, baseUrl === undefined ? undefined : { baseUrl });
    this.deadline = Date.now() + budgetMs;
    this.signal = AbortSignal.any([stop, AbortSignal.timeout(budgetMs)]);
  }

  private get limit(): { signal: AbortSignal } {
    return { signal: AbortSignal.any([this.signal, AbortSignal.timeout(REQUEST_MS)]) };
  }

  /** One try. `path` follows /repos/owner/repo. */
  async request<T>(method: string, path: string, parameters: object = {}): Promise<T> {
    const { owner, repo } = this.repository;
    return (
      await this.octokit.request(`${method} /repos/{owner}/{repo}${path}`, {
        owner,
        repo,
        ...parameters,
        request: this.limit,
      })
    ).data as T;
  }

  async list<T>(path: string, parameters: object = {}): Promise<T[]> {
    const items: T[] = [];
    for (let page = 1; page <= MOST_PAGES; page++) {
      const batch = await this.retrying(() =>
        this.request<T[]>('GET', path, { ...parameters, per_page: PAGE_SIZE, page }),
      );
      items.push(...batch);
      if (batch.length < PAGE_SIZE) break;
    }
    return items;
  }

  /** GET /user refuses the workflow's token, but this works for every kind. */
  async viewer(): Promise<{ login: string; databaseId: number }> {
    const query = 'query { viewer { login databaseId } }';
    return (
      await this.retrying(() =>
        this.octokit.graphql<{ viewer: { login: string; databaseId: number } }>(query, {
          request: this.limit,
        }),
      )
    ).viewer;
  }

  pause(ms: number): Promise<void> {
    return sleep(ms, undefined, { signal: this.signal });
  }

  /** Runs `operation` again after a rate limit or a server's fault, so it must be safe to repeat. */
  retrying<T>(operation: () => Promise<T>): Promise<T> {
    const mayWait = (error: unknown): boolean => {
      const wait = rateLimitMs(error, Date.now()) ?? (isServerFault(error) ? 0 : Infinity);
      return (
        !this.signal.aborted &&
        !(error instanceof Object && 'retried' in error) &&
        Date.now() + wait + 1000 < this.deadline
      );
    };
    return pRetry(operation, {
      retries: 3,
      minTimeout: 500,
      randomize: true,
      onFailedAttempt: async (error) => {
        // An outer call must not start the retries of an inner one all over again.
        if (error.retriesLeft === 0) Object.assign(error, { retried: true });
        if (!mayWait(error)) throw error;
        await this.pause(rateLimitMs(error, Date.now()) ?? 0);
      },
    });
  }
}
