// GitHub's cache service on loopback, with one scope.
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

export async function startCacheService() {
  const service = {
    archives: new Map<string, Buffer>(),
    state: 'up' as 'up' | 'read-only' | 'down' | 'silent',
    env: {} as Record<string, string>,
  };

  function answer(method: string, path: string, body: Buffer): [number, object] {
    if (service.state === 'down') return [503, {}];
    const blob = /^\/store\/blobs\/([^?]+)/.exec(path)?.[1];
    if (blob && method === 'PUT') service.archives.set(blob, body);
    if (blob) return method === 'PUT' ? [201, {}] : [200, service.archives.get(blob)!];

    const { key, version } = JSON.parse(body.toString());
    const address = `${origin}/store/blobs/${key}-${version}`;
    if (path.endsWith('DownloadURL')) {
      const ok = service.archives.has(`${key}-${version}`);
      return [200, { ok, signed_download_url: address, matched_key: key }];
    }
    if (service.state === 'read-only') return [403, { code: 'permission_denied', msg: 'No.' }];
    return [200, { ok: true, signed_upload_url: address, entry_id: '1' }];
  }

  const server = createServer(async (request, response) => {
    if (service.state === 'silent') return;
    const [status, payload] = answer(request.method!, request.url!, await buffer(request));
    const bytes = Buffer.isBuffer(payload) ? payload : Buffer.from(JSON.stringify(payload));
    response.writeHead(status, { 'content-length': bytes.length });
    response.end(bytes);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    server.closeAllConnections();
  });
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  service.env = {
    ACTIONS_RESULTS_URL: origin,
    ACTIONS_CACHE_SERVICE_V2: 'true',
    ACTIONS_RUNTIME_TOKEN: 'loopback-runtime',
    // The library takes most other names for an Enterprise Server, whose service is an older one.
    GITHUB_SERVER_URL: 'http://github.localhost',
  };
  return service;
}
