// The user's repository, which is only read. What we fetch or write goes to a store of our own.
import { appendFileSync, cpSync, existsSync, mkdirSync, realpathSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { randomUUID } from 'node:crypto';
import type { Change } from '../model.js';
import type { Environment } from '../text/secrets.js';
import { readChanges } from './diff.js';
import { git, type GitOptions } from './git.js';
import { type Auth, REMOTE_SETTINGS, remoteParameters } from './remote.js';

export interface GitContext {
  env: Environment;
  scratch: string;
  signal: AbortSignal;
  /** For when the checkout kept no credentials. The token goes to this server only. */
  auth?: Auth;
}

const FILE_MODE = '100';
const SUBMODULE_MODE = '160000';

/** Where git keeps a checkout's parts. All but `prefix` are absolute. */
interface Layout {
  root: string;
  prefix: string;
  objects: string;
  index: string;
  shallow: string;
}

async function layoutOf(directory: string, context: GitContext): Promise<Layout | undefined> {
  const paths = ['objects', 'index', 'shallow'].flatMap((name) => ['--git-path', name]);
  const args = ['rev-parse', '--show-toplevel', '--show-prefix', ...paths];
  const answer = await git(args, { ...context, cwd: directory }).catch(() => undefined);
  if (answer === undefined) return undefined;
  const [root = '', prefix = '', objects = '', index = '', shallow = ''] = answer.split('\n');
  return {
    root: realpathSync(root),
    prefix,
    objects: resolve(directory, objects),
    index: resolve(directory, index),
    shallow: resolve(directory, shallow),
  };
}

/** The object id that a command prints, or undefined if it finds none. */
async function idFrom(command: Promise<string>): Promise<string | undefined> {
  const output = await command.catch(() => '');
  return output.trim() || undefined;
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
    const layout = await layoutOf(directory, context);
    if (!layout) return undefined;
    const repository = new Repository(layout.root, layout.prefix, layout.index, context);
    await repository.createStore(layout.objects, layout.shallow);
    return repository;
  }

  /** The store borrows the checkout's objects, so it must also know where their history ends. */
  private async createStore(objects: string, shallow: string): Promise<void> {
    const args = ['init', '--quiet', '--bare', '--template=', this.store];
    await git(args, { ...this.context, cwd: this.context.scratch });
    appendFileSync(join(this.store, 'objects', 'info', 'alternates'), `${objects}\n`);
    if (existsSync(shallow)) cpSync(shallow, join(this.store, 'shallow'));
  }

  /** With the user's refs and settings, and the objects of both. */
  private inCheckout(args: string[], options: Partial<GitOptions> = {}): Promise<string> {
    const env = {
      ...this.context.env,
      GIT_OBJECT_DIRECTORY: join(this.store, 'objects'),
      GIT_LITERAL_PATHSPECS: '1',
      ...options.env,
    };
    return git(args, { cwd: this.root, signal: this.context.signal, ...options, env });
  }

  /** With the history that we have fetched. */
  private inStore(args: string[], env: Environment = {}): Promise<string> {
    return git(['--git-dir', this.store, ...args], {
      cwd: this.root,
      signal: this.context.signal,
      env: { ...this.context.env, ...env },
    });
  }

  private newIndexFile(): string {
    return join(this.store, `index-${randomUUID()}`);
  }

  resolve(revision: string, where: 'checkout' | 'store' = 'checkout'): Promise<string | undefined> {
    const args = ['rev-parse', '--quiet', '--verify', revision];
    return idFrom(where === 'store' ? this.inStore(args) : this.inCheckout(args));
  }

  /** A shallow clone hides a commit's parents from everything but the commit's own text. */
  async parents(commit: string): Promise<string[]> {
    const text = await this.inCheckout(['cat-file', 'commit', commit]);
    const [header = ''] = text.split('\n\n');
    return [...header.matchAll(/^parent (\w+)$/gm)].map(([, parent = '']) => parent);
  }

  mergeBase(first: string, second: string): Promise<string | undefined> {
    return idFrom(this.inStore(['merge-base', first, second]));
  }

  /** The settings go in the environment, so that no token is written or listed. */
  private async remoteEnvironment(): Promise<Environment> {
    const args = ['config', '--null', '--get-regexp', REMOTE_SETTINGS.source];
    const listed = await this.inCheckout(args, { accept: [1] });
    return {
      GIT_CONFIG_PARAMETERS: remoteParameters(listed, this.context.auth),
      GIT_CONFIG_NOSYSTEM: '1',
      GIT_CONFIG_GLOBAL: join(this.store, 'none'),
    };
  }

  async fetch(refspecs: string[], depth: number): Promise<void> {
    const env = await this.remoteEnvironment();
    const options = ['--quiet', '--no-tags', '--no-recurse-submodules', `--depth=${depth}`];
    await this.inStore(['fetch', ...options, 'origin', ...refspecs], env);
  }

  async fetchMissing(commits: string[]): Promise<void> {
    const trees = await Promise.all(commits.map((commit) => this.resolve(`${commit}^{tree}`)));
    const missing = commits.filter((_, index) => trees[index] === undefined);
    if (missing.length > 0) await this.fetch(missing, 1);
  }

  /** The working tree as a git tree, with uncommitted changes and the new files under `paths`. */
  async workingTree(paths: string[]): Promise<string> {
    const index = this.newIndexFile();
    if (existsSync(this.index)) cpSync(this.index, index, { preserveTimestamps: true });
    const env = { GIT_INDEX_FILE: index };
    await this.inCheckout(['add', '--update'], { env });
    const fromRoot = paths.map((path) => this.prefix + path);
    const present = fromRoot.filter((path) => existsSync(join(this.root, path)));
    if (present.length > 0) {
      // git exits with 1 if one of the paths is ignored, having added the others.
      await this.inCheckout(['add', '--all', '--', ...present], { env, accept: [1] });
    }
    const tree = await this.inCheckout(['write-tree'], { env });
    return tree.trim();
  }

  /** Stands for the package's files, and for those at `reached` outside it. */
  async contentId(treeish: string, reached: string[]): Promise<string | undefined> {
    const paths = [this.prefix, ...reached];
    const ids = await Promise.all(paths.map((path) => this.resolve(`${treeish}:${path}`)));
    const [ofPackage] = ids;
    return ofPackage && ids.join();
  }

  /** Files under `paths` that git ignores. All paths are from the package. */
  async ignoredFiles(paths: string[]): Promise<string[]> {
    const args = ['ls-files', '--others', '--ignored', '--exclude-standard', '-z', '--'];
    const listed = await this.inCheckout([...args, ...paths.map((path) => this.prefix + path)]);
    return listed
      .split('\0')
      .filter(Boolean)
      .map((file) => file.slice(this.prefix.length));
  }

  /** Links and submodules are not among them, since GitHub shows neither's lines. */
  async trackedFiles(): Promise<Set<string>> {
    const entries = (await this.inCheckout(['ls-files', '--stage', '-z'])).split('\0');
    const files = entries.filter((entry) => entry.startsWith(FILE_MODE));
    return new Set(files.map((entry) => entry.slice(entry.indexOf('\t') + 1)));
  }

  async changes(
    from: string,
    to: string,
    ignoreSpace: boolean,
    reached: string[] = [],
  ): Promise<Change[]> {
    const paths = [this.prefix, ...reached].map((path) => path || '.');
    const command = ['diff-tree', '-r', '-M', '--no-ext-diff', '--no-textconv'];
    const compared = [from, to, '--', ...paths];
    const listOptions = ['--raw', '-z', '--no-abbrev'];
    const patchOptions = ['-p', '-U0', '--text', '--full-index'];
    if (ignoreSpace) patchOptions.push('-w');
    const [list, patch] = await Promise.all([
      this.inCheckout([...command, ...listOptions, ...compared]),
      this.inCheckout([...command, ...patchOptions, ...compared], { keep: /^(index |@@ )/ }),
    ]);
    return readChanges(list, patch);
  }

  /** Writes a commit's files to a directory, and returns the package's place in it. */
  async extract(commit: string, target: string): Promise<string> {
    const env = { GIT_INDEX_FILE: this.newIndexFile() };
    const prefix = `${target.replaceAll('\\', '/')}/`;
    mkdirSync(target, { recursive: true });
    await this.inCheckout(['read-tree', commit], { env });
    await this.inCheckout(['checkout-index', '--all', `--prefix=${prefix}`], { env });
    await this.copySubmodules(commit, target);
    return resolve(target, this.prefix);
  }

  /** Each entry has the submodule's commit, and after a tab its path. */
  private async submoduleEntries(treeish: string): Promise<string[]> {
    const listed = await this.inCheckout(['ls-tree', '-r', '-z', treeish]);
    return listed.split('\0').filter((entry) => entry.startsWith(SUBMODULE_MODE));
  }

  /** A submodule at the same commit as the checkout's is taken from there. Others stay empty. */
  private async copySubmodules(commit: string, target: string): Promise<void> {
    if (!existsSync(join(target, '.gitmodules'))) return;
    const checkedOut = await this.submoduleEntries('HEAD');
    const wanted = await this.submoduleEntries(commit);
    const unchanged = wanted.filter((entry) => checkedOut.includes(entry));
    for (const entry of unchanged) {
      const path = entry.slice(entry.indexOf('\t') + 1);
      const source = join(this.root, path);
      if (existsSync(source)) cpSync(source, join(target, path), { recursive: true });
    }
  }
}
