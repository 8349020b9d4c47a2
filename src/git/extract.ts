// Writes out part of a commit, as the checkout would have it.
import { copyFileSync, cpSync, existsSync, mkdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Environment } from '../text/secrets.js';
import { type Entry, isFile, isSubmodule, nulSeparated } from './entries.js';
import type { Repository } from './repository.js';

const LARGEST_POINTER = 1024;
// The index that we make must hold each file by itself, whatever the checkout's does.
const NOT_SPARSE = ['-c', 'core.sparseCheckout=false', '-c', 'index.sparse=false'];

const pathsOf = (entries: Entry[]): string => nulSeparated(entries.map(({ path }) => path));

export class Extraction {
  private readonly written = new Set<string>();
  private index?: Environment;

  constructor(
    private readonly repository: Repository,
    private readonly commit: string,
    readonly target: string,
  ) {
    mkdirSync(target, { recursive: true });
  }

  /** Adds what is under `paths`, and says whether any of it was new. */
  async add(paths: string[]): Promise<boolean> {
    const needed = await this.repository.neededEntries(this.commit, paths);
    const entries = needed.filter(({ path }) => !this.written.has(path));
    if (entries.length === 0) return false;
    for (const { path } of entries) this.written.add(path);

    await this.repository.fetchFiles([this.commit], paths);
    await this.write(entries, { GIT_LFS_SKIP_SMUDGE: '1' });
    await this.fillLargeFiles(entries.filter(isFile));
    await this.copySubmodules(entries.filter(isSubmodule));
    return true;
  }

  private async onIndex(args: string[], input: string, env: Environment = {}): Promise<string> {
    const { repository } = this;
    if (!this.index) {
      this.index = { GIT_INDEX_FILE: repository.newIndexFile() };
      await repository.inCheckout([...NOT_SPARSE, 'read-tree', this.commit], { env: this.index });
    }
    return repository.inCheckout([...NOT_SPARSE, ...args], {
      input,
      env: { ...this.index, ...env },
    });
  }

  private async write(entries: Entry[], env: Environment): Promise<void> {
    const prefix = `--prefix=${this.target.replaceAll('\\', '/')}/`;
    const args = ['checkout-index', '--force', prefix, '-z', '--stdin'];
    await this.onIndex(args, pathsOf(entries), env);
  }

  private async keptInLfs(files: Entry[]): Promise<Entry[]> {
    const args = ['check-attr', '--cached', '-z', '--stdin', 'filter'];
    const listed = await this.onIndex(args, pathsOf(files));
    const answers = [...listed.matchAll(/([^\0]*)\0filter\0([^\0]*)\0/g)];
    const paths = new Set(
      answers.filter(([, , filter]) => filter === 'lfs').map(([, path]) => path),
    );
    return files.filter(({ path }) => paths.has(path));
  }

  /** A pointer that was not replaced has the very bytes that git stores. */
  private async hasContent({ id, path }: Entry): Promise<boolean> {
    const stats = statSync(join(this.repository.root, path), { throwIfNoEntry: false });
    if (!stats) return false;
    if (stats.size > LARGEST_POINTER) return true;
    const args = ['hash-object', '--no-filters', '--', path];
    const ownId = await this.repository.inCheckout(args);
    return ownId.trim() !== id;
  }

  /** LFS content is taken only where the checkout has it, and from there if it is the same. */
  private async fillLargeFiles(files: Entry[]): Promise<void> {
    const large = await this.keptInLfs(files);
    if (large.length === 0) return;
    const checkedOut = await this.repository.indexEntries();
    const byId = new Map(checkedOut.map((entry) => [entry.id, entry]));
    const byPath = new Map(checkedOut.map((entry) => [entry.path, entry]));

    const changed: Entry[] = [];
    const deleted: Entry[] = [];
    let hasAnyContent = false;
    for (const entry of large) {
      const atPath = byPath.get(entry.path);
      const own = atPath?.id === entry.id ? atPath : (byId.get(entry.id) ?? atPath);
      if (!own) deleted.push(entry);
      if (!own || !(await this.hasContent(own))) continue;
      hasAnyContent = true;
      if (own.id !== entry.id) changed.push(entry);
      else copyFileSync(join(this.repository.root, own.path), join(this.target, entry.path));
    }
    if (hasAnyContent) changed.push(...deleted);
    if (changed.length > 0) await this.write(changed, { GIT_LFS_SKIP_SMUDGE: undefined });
  }

  /** A submodule at the same commit as the checkout's is taken from there. Others stay empty. */
  private async copySubmodules(submodules: Entry[]): Promise<void> {
    if (submodules.length === 0) return;
    const checkedOut = await this.repository.indexEntries();
    for (const { id, path } of submodules) {
      const isSame = checkedOut.some((entry) => entry.path === path && entry.id === id);
      const source = join(this.repository.root, path);
      if (isSame && existsSync(source))
        cpSync(source, join(this.target, path), { recursive: true });
    }
  }
}
