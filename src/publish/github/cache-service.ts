// GitHub's cache, as a place from which entries of the cache directory come and to which they go.
// Whatever goes wrong with it is a line in the log and a miss.
import { copyFileSync, lstatSync, mkdirSync, renameSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { OWN_ROOT } from '../../shared/own-files.js';
import { newDirectory } from '../../shared/system/directories.js';
import { withVariables } from '../../shared/system/platform.js';
import { runProcess } from '../../shared/system/process.js';
import type { Environment } from '../../shared/text/secrets.js';
import { messageOf } from '../../shared/user-error.js';

const TRANSFER = join(OWN_ROOT, 'dist', 'cache-transfer', 'index.js');
// The path is part of an entry's identity, so it is a relative one that is the same in each job.
const ARCHIVED = 'entry.json.gz';
// The library lets an archive write anywhere. This has GNU tar give every member the one name.
const CONFINED = `--transform=s/.*/${ARCHIVED}/`;
const COMPLAINT = /^::(?:warning|error)::(.*)/m;
const SAVING_MS = 10_000;

export function hasCacheService(env: Environment): boolean {
  const address = env.ACTIONS_CACHE_SERVICE_V2 ? env.ACTIONS_RESULTS_URL : env.ACTIONS_CACHE_URL;
  return Boolean(address) && Boolean(env.ACTIONS_RUNTIME_TOKEN);
}

export class CacheService {
  /** Its path has no space, unlike some workspaces', which the library's call of tar needs. */
  private readonly home = newDirectory(tmpdir(), 'rta-cache-');
  readonly dir = join(this.home, 'entries');

  private readonly ending = new AbortController();
  private readonly restores: Promise<void>[] = [];
  private readonly saves: Promise<void>[] = [];
  private unanswered = 0;
  private hasComplained = false;

  constructor(
    private readonly env: Environment,
    private readonly say: (text: string) => void,
  ) {
    mkdirSync(this.dir);
  }

  /** Puts the entry at `path`, if the service has it. It never rejects. */
  restore(path: string): Promise<void> {
    const restoring = this.download(path).catch((error: unknown) => {
      this.complain(error);
    });
    this.restores.push(restoring);
    return restoring;
  }

  save(path: string): void {
    const saving = this.upload(path).catch((error: unknown) => {
      this.complain(error);
    });
    this.saves.push(saving);
  }

  /** Gives saves a little time to end, unless the service has not even answered a question. */
  async close(cancelled: AbortSignal): Promise<void> {
    const end = (): void => {
      this.ending.abort();
    };
    const timer = setTimeout(end, this.unanswered > 0 || cancelled.aborted ? 0 : SAVING_MS);
    await Promise.all(this.saves);
    clearTimeout(timer);
    end();
    await Promise.all(this.restores);
    await rm(this.home, { recursive: true, force: true, maxRetries: 3 }).catch(() => undefined);
  }

  private async download(path: string): Promise<void> {
    const workspace = newDirectory(this.home, 'restore-');
    this.unanswered++;
    await this.transfer('restore', path, workspace, { TAR_OPTIONS: CONFINED });
    this.unanswered--;
    const restored = join(workspace, ARCHIVED);
    if (lstatSync(restored, { throwIfNoEntry: false })?.isFile()) renameSync(restored, path);
  }

  private async upload(path: string): Promise<void> {
    const workspace = newDirectory(this.home, 'save-');
    copyFileSync(path, join(workspace, ARCHIVED));
    await this.transfer('save', path, workspace, {});
  }

  private async transfer(
    direction: 'restore' | 'save',
    path: string,
    workspace: string,
    variables: Environment,
  ): Promise<void> {
    const key = `r-test-action-${basename(path, '.json.gz')}`;
    const places = { GITHUB_WORKSPACE: workspace, RUNNER_TEMP: this.home };
    const env = withVariables(this.env, { ...places, ...variables });
    const { signal } = this.ending;
    const args = [TRANSFER, direction, key, ARCHIVED];
    const { code, stdout } = await runProcess(process.execPath, args, {
      cwd: workspace,
      env,
      signal,
    });
    const complaint = COMPLAINT.exec(stdout)?.[1];
    if (complaint !== undefined) throw new Error(complaint);
    if (code !== 0)
      throw new Error(signal.aborted ? 'no answer came in time' : 'the transfer failed');
  }

  private complain(error: unknown): void {
    if (this.hasComplained) return;
    this.hasComplained = true;
    this.say(`GitHub's cache was not used: ${messageOf(error)}`);
  }
}
