// GitHub's API, with retries that end in time.
import { setTimeout as sleep } from 'node:timers/promises';
import { getOctokit } from '@actions/github';
import pRetry from 'p-retry';

const REQUEST_MS = 15_000;
const SECONDARY_LIMIT_MS = 60_000;
const MARGIN_MS = 1000;
const PAGE_SIZE = 100;
const MOST_PAGES = 100;

interface HttpError {
  status?: number;
  message?: string;
  response?: { headers: Record<string, string | undefined> };
}

export interface Viewer {
  login: string;
  databaseId: number;
}

export const statusOf = (error: unknown): number => (error as HttpError).status ?? 0;

/** How long a rate limit asks us to wait, if this is one. */
export function rateLimitMs(error: unknown, now: number): number | undefined {
  const { status, message = '', response } = error as HttpError;
  if (status !== 403 && status !== 429) return undefined;
  const headers = response?.headers ?? {};
  const retryAfterSeconds = Number(headers['retry-after']);
  if (retryAfterSeconds >= 0) return retryAfterSeconds * 1000;
  const resetTime = Number(headers['x-ratelimit-reset']) * 1000;
  if (headers['x-ratelimit-remaining'] === '0' && resetTime > 0) {
    return Math.max(resetTime - now, 0) + MARGIN_MS;
  }
  if (status === 429 || /rate limit/i.test(message)) return SECONDARY_LIMIT_MS;
  return undefined;
}

/**
 * Octokit gives time-outs and broken connections the status 500 too. After any of these, a write
 * may have been stored.
 */
export function isServerFault(error: unknown): boolean {
  if (statusOf(error) >= 500) return true;
  return ['AbortError', 'TimeoutError'].includes((error as Error).name);
}

export function isDenied(error: unknown): boolean {
  const isRateLimit = rateLimitMs(error, 0) !== undefined;
  return [401, 403, 404].includes(statusOf(error)) && !isRateLimit;
}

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
    const response = await this.octokit.request(`${method} /repos/{owner}/{repo}${path}`, {
      owner,
      repo,
      ...parameters,
      request: this.limit,
    });
    return response.data as T;
  }

  /** `octokit.paginate()` would drop the signal that limits each page's time, and not retry. */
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
  async viewer(): Promise<Viewer> {
    const query = 'query { viewer { login databaseId } }';
    const answer = await this.retrying(() =>
      this.octokit.graphql<{ viewer: Viewer }>(query, { request: this.limit }),
    );
    return answer.viewer;
  }

  pause(ms: number): Promise<void> {
    return sleep(ms, undefined, { signal: this.signal });
  }

  private mayRetry(error: Error): boolean {
    if (this.signal.aborted || 'retried' in error) return false;
    const limitMs = rateLimitMs(error, Date.now());
    if (limitMs === undefined && !isServerFault(error)) return false;
    return Date.now() + (limitMs ?? 0) + MARGIN_MS < this.deadline;
  }

  /** Runs `operation` again after a rate limit or a server's fault. It must be safe to repeat. */
  retrying<T>(operation: () => Promise<T>): Promise<T> {
    return pRetry(operation, {
      retries: 3,
      minTimeout: 500,
      randomize: true,
      onFailedAttempt: async (error) => {
        // An outer call must not start the retries of an inner one all over again.
        if (error.retriesLeft === 0) Object.assign(error, { retried: true });
        if (!this.mayRetry(error)) throw error;
        await this.pause(rateLimitMs(error, Date.now()) ?? 0);
      },
    });
  }
}

/** Undefined if GitHub does not say. */
export function ask<T>(
  api: Pick<Api, 'request' | 'retrying'>,
  path: string,
): Promise<T | undefined> {
  return api.retrying(() => api.request<T>('GET', path)).catch(() => undefined);
}
