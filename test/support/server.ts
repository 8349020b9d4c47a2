// GitHub's API on loopback. It refuses what GitHub is documented to refuse.
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { expect, onTestFinished } from 'vitest';
import { requestFaults } from './openapi.js';
import { type Annotation, type CheckOutput, isValidComment, isValidOutput } from './validation.js';

export const BOT = { login: 'github-actions[bot]', id: 41898282 };
export const TOKEN = 'ghs_0123456789loopback';

interface Body {
  body?: string;
  name?: string;
  head_sha?: string;
  external_id?: string;
  output?: CheckOutput;
}

interface Answer {
  status: number;
  body?: unknown;
  headers?: Record<string, string>;
}

/**
 * `stored` lets the request through before the error is sent. A fault without a status breaks the
 * connection.
 */
export interface Fault {
  request: RegExp;
  status?: number;
  message?: string;
  headers?: Record<string, string>;
  stored?: boolean;
  times?: number;
}

const refusal = (status: number, message: string): Answer => ({ status, body: { message } });
const ok = (body: unknown): Answer => ({ status: 200, body });
const created = (body: unknown): Answer => ({ status: 201, body });

const BAD_CREDENTIALS = refusal(401, 'Bad credentials');
const FORBIDDEN = refusal(403, 'Resource not accessible by integration');
const NOT_FOUND = refusal(404, 'Not Found');
const INVALID = refusal(422, 'Validation Failed');

function page(items: unknown[], query: URLSearchParams): Answer {
  const size = Math.min(100, Number(query.get('per_page') ?? 30));
  const start = (Number(query.get('page') ?? 1) - 1) * size;
  return ok(items.slice(start, start + size));
}

async function bodyOf(request: IncomingMessage): Promise<Body> {
  const length = request.headers['content-length'] ?? '0';
  if (length === '0') return {};
  return (await json(request)) as Body;
}

function send(response: ServerResponse, { status, body, headers }: Answer) {
  response.writeHead(status, { 'content-type': 'application/json', ...headers });
  response.end(body === undefined ? undefined : JSON.stringify(body));
}

export class Server {
  url = '';
  comments: { id: number; body: string; user: typeof BOT }[] = [];
  checks: { name: string; head: string; owner?: string; annotations: Annotation[] }[] = [];
  /** Each run's workflow file. */
  runs = new Map<number, string>();
  pulls: { number: number; labels: { name: string }[] }[] = [];
  requests: string[] = [];
  faults: Fault[] = [];
  writable = true;
  /** Called between a request's arrival and its handling. */
  beforeAnswer?: (request: string) => Promise<void>;
  private nextId = 1;
  /** What the API's description does not allow. Any that is left fails the test. */
  readonly invalid: string[] = [];

  /** Its address is that of a GitHub Enterprise Server. */
  static async start() {
    const github = new Server();
    const server = createServer((request, response) => github.handle(request, response));
    server.listen(0, '127.0.0.1');
    await once(server, 'listening');
    onTestFinished(() => {
      server.close();
      server.closeAllConnections();
      expect(github.invalid).toEqual([]);
    });
    const { port } = server.address() as AddressInfo;
    github.url = `http://127.0.0.1:${port}`;
    return github;
  }

  /** What tells a step that this is its GitHub. */
  variables() {
    return {
      GITHUB_REPOSITORY: 'lab/grades',
      GITHUB_SERVER_URL: this.url,
      GITHUB_API_URL: `${this.url}/api/v3`,
    };
  }

  comment(body: string, user = BOT) {
    const comment = { id: this.nextId++, body, user };
    this.comments.push(comment);
    return comment;
  }

  private async handle(request: IncomingMessage, response: ServerResponse) {
    const url = new URL(request.url ?? '', 'http://127.0.0.1');
    const line = `${request.method} ${url.pathname.replace('/api/v3/repos/lab/grades', '')}`;
    const body = await bodyOf(request);
    this.requests.push(line);
    this.invalid.push(...requestFaults(request.method ?? '', url, body));
    await this.beforeAnswer?.(line);

    const hasToken = request.headers.authorization === `token ${TOKEN}`;
    const serve = () => (hasToken ? this.answer(line, url.searchParams, body) : BAD_CREDENTIALS);
    const fault = this.takeFault(line);
    if (!fault) {
      send(response, serve());
      return;
    }
    if (fault.stored) serve();
    if (fault.status === undefined) {
      request.socket.destroy();
      return;
    }
    const failure = refusal(fault.status, fault.message ?? 'Server Error');
    send(response, { ...failure, headers: fault.headers });
  }

  private takeFault(line: string) {
    const fault = this.faults.find(({ request, times = 1 }) => times > 0 && request.test(line));
    if (fault) fault.times = (fault.times ?? 1) - 1;
    return fault;
  }

  private answer(line: string, query: URLSearchParams, body: Body): Answer {
    if (line === 'POST /api/graphql') {
      return ok({ data: { viewer: { login: BOT.login, databaseId: BOT.id } } });
    }
    if (line === 'GET /api/v3/user') return FORBIDDEN;
    if (!this.writable && !line.startsWith('GET')) return FORBIDDEN;

    const head = /^GET \/commits\/(\w+)\/check-runs$/.exec(line)?.[1];
    if (head) return this.newestCheck(head, query.get('check_name'));

    const id = Number(/\d+/.exec(line)?.[0]);
    const pull = this.pulls.find(({ number }) => number === id);
    const route = line.replace(/\d+/, 'N');
    switch (route) {
      case 'GET /pulls':
        return page(this.pulls, query);
      case 'GET /pulls/N':
        return pull ? ok(pull) : NOT_FOUND;
      case 'GET /issues/N/comments':
        return pull ? page(this.comments, query) : NOT_FOUND;
      case 'POST /issues/N/comments':
        return pull ? this.createComment(body) : NOT_FOUND;
      case 'PATCH /issues/comments/N':
        return this.updateComment(id, body);
      case 'DELETE /issues/comments/N':
        return this.deleteComment(id);
      case 'GET /actions/runs/N':
        return this.runs.has(id) ? ok({ path: this.runs.get(id) }) : NOT_FOUND;
      case 'POST /check-runs':
        return this.createCheck(body);
      case 'PATCH /check-runs/N':
        return this.updateCheck(id, body);
      case 'GET /check-runs/N':
        return this.readCheck(id);
      default:
        return NOT_FOUND;
    }
  }

  private createComment({ body }: Body): Answer {
    if (!isValidComment(body)) return INVALID;
    return created(this.comment(body));
  }

  private updateComment(id: number, { body }: Body): Answer {
    const comment = this.comments.find((other) => other.id === id);
    if (!comment) return NOT_FOUND;
    if (!isValidComment(body)) return INVALID;
    comment.body = body;
    return ok(comment);
  }

  private deleteComment(id: number): Answer {
    if (!this.comments.some((comment) => comment.id === id)) return NOT_FOUND;
    this.comments = this.comments.filter((comment) => comment.id !== id);
    return { status: 204 };
  }

  /** A check's id is its position, from 1. */
  private createCheck({ name, head_sha: head, external_id: owner, output }: Body): Answer {
    if (!name || !head || !isValidOutput(output) || !output.title) return INVALID;
    this.checks.push({ name, head, owner, annotations: output.annotations ?? [] });
    return created({ id: this.checks.length });
  }

  private updateCheck(id: number, { output }: Body): Answer {
    const check = this.checks[id - 1];
    if (!check) return NOT_FOUND;
    if (!isValidOutput(output)) return INVALID;
    const added = output.annotations ?? [];
    check.annotations.push(...added);
    return ok({ id, count: check.annotations.length });
  }

  private newestCheck(head: string, name: string | null): Answer {
    const named = this.checks.filter((check) => check.head === head && check.name === name);
    const listed = named.slice(-1).map(({ owner, annotations }) => ({
      external_id: owner,
      output: { annotations_count: annotations.length },
    }));
    return ok({ check_runs: listed });
  }

  private readCheck(id: number): Answer {
    const check = this.checks[id - 1];
    if (!check) return NOT_FOUND;
    return ok({ output: { annotations_count: check.annotations.length } });
  }
}
