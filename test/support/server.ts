// GitHub's API on loopback. It refuses what GitHub is documented to refuse.
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

export const BOT = { login: 'github-actions[bot]', id: 41898282 };
export const TOKEN = 'ghs_0123456789loopback';

interface Annotation {
  path: string;
  start_line: number;
  end_line: number;
  start_column?: number;
  annotation_level: string;
  title?: string;
  message: string;
}
interface Body {
  body?: string;
  name?: string;
  head_sha?: string;
  output?: { title?: string; summary?: string; annotations?: Annotation[] };
}
type Answer = [status: number, body?: unknown, headers?: Record<string, string>];

/** `stored` lets the request through before the error is sent. A fault without a status breaks the connection. */
export interface Fault {
  request: RegExp;
  status?: number;
  message?: string;
  headers?: Record<string, string>;
  stored?: boolean;
  times?: number;
}

const INVALID: Answer = [422, { message: 'Validation Failed' }];

function isValid({
  path,
  message,
  start_line: start,
  end_line: end,
  start_column: column,
  annotation_level: level,
  title = '',
}: Annotation) {
  return (
    Boolean(path && message) &&
    start >= 1 &&
    end >= start &&
    (column === undefined || start === end) &&
    ['notice', 'warning', 'failure'].includes(level) &&
    title.length <= 255 &&
    Buffer.byteLength(message) <= 64 * 1024
  );
}

export class Server {
  url = '';
  comments: { id: number; body: string; user: typeof BOT }[] = [];
  checks: { head: string; annotations: Annotation[] }[] = [];
  pulls: { number: number; labels: { name: string }[] }[] = [];
  requests: string[] = [];
  faults: Fault[] = [];
  writable = true;
  /** Called between a request's arrival and its handling. */
  beforeAnswer?: (request: string) => Promise<void>;
  private nextId = 1;

  /** Its address is that of a GitHub Enterprise Server. */
  static async start() {
    const github = new Server();
    const server = createServer(async (request, response) => {
      const url = new URL(request.url ?? '', 'http://127.0.0.1');
      const line = `${request.method} ${url.pathname.replace('/api/v3/repos/lab/grades', '')}`;
      const body =
        (request.headers['content-length'] ?? '0') === '0' ? {} : ((await json(request)) as Body);
      github.requests.push(line);
      await github.beforeAnswer?.(line);
      const fault = github.faults.find(
        ({ request: pattern, times = 1 }) => times > 0 && pattern.test(line),
      );
      let answer: Answer =
        request.headers.authorization === `token ${TOKEN}`
          ? [500]
          : [401, { message: 'Bad credentials' }];
      if (answer[0] !== 401 && (!fault || fault.stored))
        answer = github.answer(line, url.searchParams, body);
      if (fault) {
        fault.times = (fault.times ?? 1) - 1;
        if (fault.status === undefined) return void request.socket.destroy();
        answer = [fault.status, { message: fault.message ?? 'Server Error' }, fault.headers];
      }
      response
        .writeHead(answer[0], { 'content-type': 'application/json', ...answer[2] })
        .end(answer[1] === undefined ? undefined : JSON.stringify(answer[1]));
    }).listen(0, '127.0.0.1');
    await once(server, 'listening');
    onTestFinished(() => void server.close().closeAllConnections());
    github.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    return github;
  }

  comment(body: string, user = BOT) {
    this.comments.push({ id: this.nextId++, body, user });
    return this.comments.at(-1);
  }

  private answer(
    line: string,
    query: URLSearchParams,
    { body, name, head_sha: head, output }: Body,
  ): Answer {
    if (line === 'POST /api/graphql')
      return [200, { data: { viewer: { login: BOT.login, databaseId: BOT.id } } }];
    if (line === 'GET /api/v3/user' || (!this.writable && !line.startsWith('GET')))
      return [403, { message: 'Resource not accessible by integration' }];
    const id = Number(/\d+/.exec(line)?.[0]);
    const size = Math.min(100, Number(query.get('per_page') ?? 30));
    const page = (items: unknown[]): Answer => [
      200,
      items.slice((Number(query.get('page') ?? 1) - 1) * size).slice(0, size),
    ];
    const comment = this.comments.find((other) => other.id === id);
    const pull = this.pulls.find(({ number }) => number === id);
    const check = this.checks[id - 1];
    const annotations = output?.annotations ?? [];
    const badOutput =
      !output?.summary ||
      output.summary.length > 65_535 ||
      annotations.length > 50 ||
      !annotations.every(isValid);
    const badBody = !body || body.length > 65_536;
    const route = line.replace(/\d+/, 'N');
    if (route === 'GET /pulls') return page(this.pulls);
    if (route === 'GET /pulls/N' && pull) return [200, pull];
    if (route === 'GET /issues/N/comments' && pull) return page(this.comments);
    if (route === 'POST /issues/N/comments' && pull)
      return badBody ? INVALID : [201, this.comment(body)];
    if (route === 'PATCH /issues/comments/N' && comment)
      return badBody ? INVALID : [200, Object.assign(comment, { body })];
    if (route === 'DELETE /issues/comments/N' && comment) {
      this.comments = this.comments.filter((other) => other !== comment);
      return [204];
    }
    if (route === 'POST /check-runs')
      return !name || !head || badOutput || !output?.title
        ? INVALID
        : [201, { id: this.checks.push({ head, annotations }) }];
    if (route === 'PATCH /check-runs/N' && check)
      return badOutput ? INVALID : [200, { id, count: check.annotations.push(...annotations) }];
    if (route === 'GET /check-runs/N' && check)
      return [200, { output: { annotations_count: check.annotations.length } }];
    return [404, { message: 'Not Found' }];
  }
}
