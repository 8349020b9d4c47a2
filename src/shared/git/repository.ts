// The user's repository, which is only read. What we fetch or write goes to a store of our own.
import { randomUUID } from 'node:crypto';
import {
  appendFileSync,
  cpSync,
  existsSync,
  mkdtempSync,
  realpathSync,
  writeFileSync,
} from 'node:fs';
import { join, resolve } from 'node:path';
import { unique } from '../collections.js';
import type { Change } from '../model.js';
import type { Environment } from '../text/secrets.js';
import { messageOf } from '../user-error.js';
import { readChanges } from './diff.js';
import { type Entry, isFile, isNeededFor, readEntries } from './entries.js';
import { git, type GitOptions } from './git.js';
import { type Auth, REMOTE_SETTINGS, remoteParameters } from './remote.js';
import { REFUSES_OWNER, trusting } from './trust.js';

export interface GitContext {
  env: Environment;
  scratch: string;
  signal: AbortSignal;
  /** For when the checkout kept no credentials. The token goes to this server only. */
  auth?: Auth;
}

const MOST_LOCAL_COMMITS = 20;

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

  /** Undefined if the directory is in no repository. Throws if git is missing or refuses it. */
  static async open(directory: string, context: GitContext): Promise<Repository | undefined> {
    try {
      return await Repository.openWith(directory, context);
    } catch (error) {
      if (messageOf(error).startsWith('not a git repository (or any')) return undefined;
      if (!REFUSES_OWNER.test(messageOf(error))) throw error;
      const env = trusting(realpathSync.native(directory), context.env, context.scratch);
      return Repository.openWith(directory, { ...context, env });
    }
  }

  private static async openWith(directory: string, context: GitContext): Promise<Repository> {
    const asked = ['objects', 'index', 'shallow'].flatMap((name) => ['--git-path', name]);
    const args = ['rev-parse', '--show-toplevel', '--show-prefix', ...asked];
    const answer = await git(args, { ...context, cwd: directory });
    const [root = '', prefix = '', ...paths] = answer.split('\n');
    const [objects = '', index = '', shallow = ''] = paths.map((path) => resolve(directory, path));
    const repository = new Repository(realpathSync.native(root), prefix, index, context);
    await repository.createBorrowing(repository.store, objects, shallow);
    return repository;
  }

  openSubmodule(path: string): Promise<Repository> {
    const scratch = mkdtempSync(join(this.context.scratch, 'submodule-'));
    return Repository.openWith(join(this.root, path), { ...this.context, scratch });
  }

  /** A repository that borrows the objects of another must also know where their history ends. */
  private async createBorrowing(gitDir: string, objects: string, shallow: string): Promise<void> {
    const args = ['init', '--quiet', '--bare', '--template=', gitDir];
    // Git before 2.29 has only SHA-1, and neither this question nor the variable.
    const format = await git(['rev-parse', '--show-object-format'], {
      ...this.context,
      cwd: this.root,
    });
    const env = {
      ...this.context.env,
      GIT_DEFAULT_HASH: format.trim() === 'sha256' ? 'sha256' : 'sha1',
    };
    await git(args, { ...this.context, env, cwd: this.context.scratch });
    appendFileSync(join(gitDir, 'objects', 'info', 'alternates'), `${objects}\n`);
    if (existsSync(shallow)) cpSync(shallow, join(gitDir, 'shallow'));
  }

  /** Makes a copy of the files a small repository of its own, with `commit` checked out. */
  async standInAt(root: string, commit: string | undefined): Promise<void> {
    const gitDir = join(root, '.git');
    await this.createBorrowing(gitDir, join(this.store, 'objects'), join(this.store, 'shallow'));
    appendFileSync(join(gitDir, 'config'), '[core]\nbare = false\n');
    if (commit === undefined) return;
    writeFileSync(join(gitDir, 'HEAD'), `${commit}\n`);
    await git(['--git-dir', gitDir, 'read-tree', commit], { ...this.context, cwd: root });
  }

  /** With the user's refs and settings, and the objects of both. */
  inCheckout(args: string[], options: Partial<GitOptions> = {}): Promise<string> {
    const env = {
      ...this.context.env,
      GIT_OBJECT_DIRECTORY: join(this.store, 'objects'),
      GIT_LITERAL_PATHSPECS: '1',
      ...options.env,
    };
    return git(args, { cwd: this.root, signal: this.context.signal, ...options, env });
  }

  /** With the history that we have fetched. */
  private inStore(args: string[], env: Environment = {}, input?: string): Promise<string> {
    return git(['--git-dir', this.store, ...args], {
      input,
      cwd: this.root,
      signal: this.context.signal,
      env: { ...this.context.env, ...env },
    });
  }

  newIndexFile(): string {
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

  /** The commits on which this job has made its own, such as one with generated files. */
  async localAncestors(commit: string): Promise<string[]> {
    const walk = ['--parents', '--first-parent', `--max-count=${MOST_LOCAL_COMMITS}`];
    const listed = await this.inCheckout(['rev-list', ...walk, commit, '--not', '--remotes']);
    return listed.split('\n').flatMap((line) => line.split(' ')[1] ?? []);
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

  /** A partial clone, which a sparse checkout is, has the content of its own files only. */
  private async isPartial(): Promise<boolean> {
    const args = ['config', '--get-regexp', '^(remote[.].*[.]promisor|extensions[.]partialclone)$'];
    const listed = await this.inCheckout(args, { accept: [1] });
    return listed !== '';
  }

  private async runFetch(args: string[], input?: string): Promise<void> {
    const env = await this.remoteEnvironment();
    const filter = (await this.isPartial()) ? ['--filter=blob:none'] : [];
    const options = ['--quiet', '--no-tags', '--no-recurse-submodules', ...filter];
    // Told of our commits, the server would take it that we have their files.
    const settings = input === undefined ? [] : ['-c', 'fetch.negotiationAlgorithm=noop'];
    await this.inStore([...settings, 'fetch', ...options, ...args], env, input);
  }

  fetch(refspecs: string[], depth: number): Promise<void> {
    return this.runFetch([`--depth=${depth}`, 'origin', ...refspecs]);
  }

  /** Git would fetch these one by one, and without our token. `trees` hold them. */
  private async fetchBlobs(trees: string[], wanted: () => Promise<string[]>): Promise<void> {
    if (!(await this.isPartial())) return;
    const roots = trees.map((treeish) => `${treeish}^{tree}`);
    const listed = await this.inStore(['rev-list', '--objects', '--missing=print', ...roots]);
    const missing = new Set(listed.match(/(?<=^\?)\w+/gm));
    const ids = unique(await wanted()).filter((id) => missing.has(id));
    if (ids.length > 0) await this.runFetch(['--stdin', 'origin'], `${ids.join('\n')}\n`);
  }

  fetchFiles(commits: string[], paths: string[]): Promise<void> {
    return this.fetchBlobs(commits, async () => {
      const needed = await Promise.all(commits.map((commit) => this.neededEntries(commit, paths)));
      return needed.flat().map(({ id }) => id);
    });
  }

  async fetchMissing(commits: string[]): Promise<void> {
    const trees = await Promise.all(
      commits.map((commit) => this.resolve(`${commit}^{tree}`, 'store')),
    );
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

  /** In the whole repository. A renamed file is there under both names. */
  async changedPaths(from: string, to: string): Promise<string[]> {
    const args = ['diff-tree', '-r', '--no-renames', '--name-only', '-z', from, to];
    const listed = await this.inCheckout(args);
    return listed.split('\0').filter(Boolean);
  }

  /** Empty if there is no such file. */
  async textAt(treeish: string, path: string): Promise<string> {
    const id = await this.resolve(`${treeish}:${path}`);
    if (id === undefined) return '';
    await this.fetchBlobs([treeish], () => Promise.resolve([id]));
    return this.inCheckout(['cat-file', 'blob', id]);
  }

  /** Files under `paths` that git ignores. All paths are from the package. */
  ignoredFiles(paths: string[]): Promise<string[]> {
    return this.untrackedFiles(paths, ['--ignored']);
  }

  /** From the package. */
  async untrackedFiles(paths = ['.'], options: string[] = []): Promise<string[]> {
    const args = ['ls-files', '--others', ...options, '--exclude-standard', '-z', '--'];
    const listed = await this.inCheckout([...args, ...paths.map((path) => this.prefix + path)]);
    const files = listed.split('\0').filter(Boolean);
    return files.map((file) => file.slice(this.prefix.length));
  }

  async indexEntries(): Promise<Entry[]> {
    return readEntries(await this.inCheckout(['ls-files', '--stage', '-z']));
  }

  /** Links and submodules are not among them, since GitHub shows neither's lines. */
  async trackedFiles(): Promise<Set<string>> {
    const entries = await this.indexEntries();
    return new Set(entries.filter(isFile).map(({ path }) => path));
  }

  /** What a sparse checkout has left out. */
  async leftOutPaths(): Promise<Set<string>> {
    const tagged = await this.inCheckout(['ls-files', '-t', '-z']);
    const skipped: string[] = tagged.match(/(?<=(?:^|\0)S )[^\0]+/g) ?? [];
    return new Set(skipped.filter((path) => !existsSync(join(this.root, path))));
  }

  /** What a commit has under `paths`, as far as the checkout has it too. */
  async neededEntries(commit: string, paths: string[]): Promise<Entry[]> {
    const listed = await this.inCheckout(['ls-tree', '-r', '-z', commit]);
    const leftOut = await this.leftOutPaths();
    return readEntries(listed).filter(
      (entry) => isNeededFor(entry, paths) && !leftOut.has(entry.path),
    );
  }

  /** Those of `files` that git stores with LF and has written with CRLF. */
  async convertedToCrlf(files: string[]): Promise<string[]> {
    const listed = await this.inCheckout(['ls-files', '--eol', '-z', '--', this.prefix || '.']);
    const converted = new Set(listed.match(/(?<=(?:^|\0)i\/lf +w\/crlf [^\t]*\t)[^\0]+/g));
    return files.filter((file) => converted.has(this.prefix + file));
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
    // A sparse checkout lacks the content of changed files that it leaves out.
    await this.fetchBlobs([from, to], async () => {
      const raw = await this.inCheckout(['diff-tree', '-r', ...listOptions, ...compared]);
      return raw.match(/\b[0-9a-f]{40,}\b/g) ?? [];
    });
    const [list, patch] = await Promise.all([
      this.inCheckout([...command, ...listOptions, ...compared]),
      this.inCheckout([...command, ...patchOptions, ...compared], { keep: /^(index |@@ )/ }),
    ]);
    return readChanges(list, patch);
  }
}
