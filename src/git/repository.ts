// The user's repository, which is only read. What we fetch or write goes to a store of our own beside it.
import { appendFileSync, cpSync, existsSync, mkdirSync, realpathSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { randomUUID } from 'node:crypto';
import type { Change } from '../model.js';
import type { Environment } from '../text/secrets.js';
import { readChanges } from './diff.js';
import { git, GitError, type GitOptions } from './git.js';

export interface GitContext {
  env: Environment;
  scratch: string;
  signal: AbortSignal;
  /** For when the checkout kept no credentials. The token goes to this server only. */
  auth?: { serverUrl: string; token: string };
}

export class Repository {
  private readonly store: string;

  private constructor(
    readonly root: string,
    readonly prefix: string,
    private readonly index: string,
    private readonly context: GitContext,
  ) {
    this.store = join(context.scratch, 'store.git');
  }

  /** Undefined if the directory is in no repository, or there is no git. */
  static async open(directory: string, context: GitContext): Promise<Repository | undefined> {
    const paths = ['objects', 'index', 'shallow'].flatMap((name) => ['--git-path', name]);
    const answer = await git(['rev-parse', '--show-toplevel', '--show-prefix', ...paths], {
      ...context,
      cwd: directory,
    }).catch(() => undefined);
    if (answer === undefined) return undefined;
    const [root = '', prefix = '', objects = '', index = '', shallow = ''] = answer.split('\n');
    const repository = new Repository(
      realpathSync(root),
      prefix,
      resolve(directory, index),
      context,
    );
    await git(['init', '--quiet', '--bare', '--template=', repository.store], {
      ...context,
      cwd: context.scratch,
    });
    appendFileSync(
      join(repository.store, 'objects', 'info', 'alternates'),
      `${resolve(directory, objects)}\n`,
    );
    if (existsSync(resolve(directory, shallow)))
      cpSync(resolve(directory, shallow), join(repository.store, 'shallow'));
    return repository;
  }

  /** With the user's refs and settings, and the objects of both. */
  private inCheckout(
    args: string[],
    env: Environment = {},
    options: Partial<GitOptions> = {},
  ): Promise<string> {
    const all = {
      ...this.context.env,
      GIT_OBJECT_DIRECTORY: join(this.store, 'objects'),
      GIT_LITERAL_PATHSPECS: '1',
      ...env,
    };
    return git(args, { cwd: this.root, signal: this.context.signal, env: all, ...options });
  }

  /** With the history that we have fetched. */
  private inStore(args: string[], env: Environment = {}): Promise<string> {
    return git(['--git-dir', this.store, ...args], {
      cwd: this.root,
      signal: this.context.signal,
      env: { ...this.context.env, ...env },
    });
  }

  async resolve(
    revision: string,
    where: 'checkout' | 'store' = 'checkout',
  ): Promise<string | undefined> {
    const args = ['rev-parse', '--quiet', '--verify', revision];
    return (
      (
        await (where === 'store' ? this.inStore(args) : this.inCheckout(args)).catch(() => '')
      ).trim() || undefined
    );
  }

  /** A shallow clone hides a commit's parents from everything but the commit's own text. */
  async parents(commit: string): Promise<string[]> {
    const [header = ''] = (await this.inCheckout(['cat-file', 'commit', commit])).split('\n\n');
    return [...header.matchAll(/^parent (\w+)$/gm)].map(([, parent = '']) => parent);
  }

  async mergeBase(first: string, second: string): Promise<string | undefined> {
    return (await this.inStore(['merge-base', first, second]).catch(() => '')).trim() || undefined;
  }

  /** The checkout's remote and credentials, in the environment so that no token is written or listed. */
  private async remoteSettings(): Promise<Environment> {
    const pattern = String.raw`^(remote\.origin\.url|http\.|url\.|credential\.|core\.sshcommand)`;
    const listed = await this.inCheckout(
      ['config', '--null', '--get-regexp', pattern],
      {},
      { accept: [1] },
    );
    const settings = listed
      .split('\0')
      .filter(Boolean)
      .map((entry) => entry.replace('\n', '='));
    if (!settings.some((entry) => entry.startsWith('remote.origin.url=')))
      throw new GitError('the repository has no remote named origin');
    const { auth } = this.context;
    if (auth?.token && !settings.some((entry) => entry.includes('extraheader='))) {
      settings.push(
        `http.${auth.serverUrl}/.extraheader=AUTHORIZATION: basic ${Buffer.from(`x-access-token:${auth.token}`).toString('base64')}`,
      );
    }
    return {
      GIT_CONFIG_PARAMETERS: settings
        .map((entry) => `'${entry.replaceAll("'", String.raw`'\''`)}'`)
        .join(' '),
      GIT_CONFIG_NOSYSTEM: '1',
      GIT_CONFIG_GLOBAL: join(this.store, 'none'),
    };
  }

  async fetch(refspecs: string[], depth: number): Promise<void> {
    await this.inStore(
      [
        'fetch',
        '--quiet',
        '--no-tags',
        '--no-recurse-submodules',
        `--depth=${depth}`,
        'origin',
        ...refspecs,
      ],
      await this.remoteSettings(),
    );
  }

  async fetchMissing(commits: string[]): Promise<void> {
    const present = await Promise.all(commits.map((commit) => this.resolve(`${commit}^{tree}`)));
    const missing = commits.filter((_, index) => present[index] === undefined);
    if (missing.length > 0) await this.fetch(missing, 1);
  }

  /** The working tree as a git tree, with uncommitted changes, and with new files that are under `paths`. */
  async workingTree(paths: string[]): Promise<string> {
    const env = { GIT_INDEX_FILE: join(this.store, `index-${randomUUID()}`) };
    if (existsSync(this.index))
      cpSync(this.index, env.GIT_INDEX_FILE, { preserveTimestamps: true });
    await this.inCheckout(['add', '--update'], env);
    const present = paths
      .map((path) => this.prefix + path)
      .filter((path) => existsSync(join(this.root, path)));
    // git exits with 1 if one of the paths is ignored, having added the others.
    if (present.length > 0)
      await this.inCheckout(['add', '--all', '--', ...present], env, { accept: [1] });
    return (await this.inCheckout(['write-tree'], env)).trim();
  }

  packageTree(treeish: string): Promise<string | undefined> {
    return this.resolve(`${treeish}:${this.prefix}`);
  }

  async changes(from: string, to: string, ignoreSpace: boolean): Promise<Change[]> {
    const diff = (...options: string[]): string[] => [
      'diff-tree',
      '-r',
      '-M',
      '--no-ext-diff',
      '--no-textconv',
      ...options,
      from,
      to,
      '--',
      this.prefix || '.',
    ];
    const [list, patch] = await Promise.all([
      this.inCheckout(diff('--raw', '-z', '--no-abbrev')),
      this.inCheckout(
        diff('-p', '-U0', '--text', '--full-index', ...(ignoreSpace ? ['-w'] : [])),
        {},
        { keep: /^(index |@@ )/ },
      ),
    ]);
    return readChanges(list, patch);
  }

  /** Writes a commit's files to a directory, and returns the package's place in it. */
  async extract(commit: string, target: string): Promise<string> {
    const env = { GIT_INDEX_FILE: join(this.store, `index-${randomUUID()}`) };
    mkdirSync(target, { recursive: true });
    await this.inCheckout(['read-tree', commit], env);
    await this.inCheckout(
      ['checkout-index', '--all', `--prefix=${target.replaceAll('\\', '/')}/`],
      env,
    );
    await this.copySubmodules(commit, target);
    return join(target, this.prefix);
  }

  /** A submodule at the same commit as the checkout's is taken from there. Others stay empty. */
  private async copySubmodules(commit: string, target: string): Promise<void> {
    if (!existsSync(join(target, '.gitmodules'))) return;
    const list = async (treeish: string): Promise<string[]> =>
      (await this.inCheckout(['ls-tree', '-r', '-z', treeish]))
        .split('\0')
        .filter((entry) => entry.startsWith('160000'));
    const current = await list('HEAD');
    for (const entry of (await list(commit)).filter((other) => current.includes(other))) {
      const path = entry.slice(entry.indexOf('\t') + 1);
      if (existsSync(join(this.root, path)))
        cpSync(join(this.root, path), join(target, path), { recursive: true });
    }
  }
}
