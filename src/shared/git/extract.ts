// Writes out part of a commit, as the checkout would have it.
import { copyFileSync, cpSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Environment } from '../text/secrets.js';
import { quote } from '../text/words.js';
import { type Entry, isFile, isSubmodule, pathList } from './entries.js';
import { hasLfsContent, isCheckedOut, keptInLfs } from './gaps.js';
import { GitError } from './git.js';
import type { Repository } from './repository.js';

// The index that we make must hold each file by itself, whatever the checkout's does.
const NOT_SPARSE = ['-c', 'core.sparseCheckout=false', '-c', 'index.sparse=false'];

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
    for (const submodule of entries.filter(isSubmodule)) await this.fillSubmodule(submodule);
    return true;
  }

  private async write(entries: Entry[], env: Environment): Promise<void> {
    const { repository } = this;
    if (!this.index) {
      this.index = { GIT_INDEX_FILE: repository.newIndexFile() };
      await repository.inCheckout([...NOT_SPARSE, 'read-tree', this.commit], { env: this.index });
    }
    const prefix = `--prefix=${this.target.replaceAll('\\', '/')}/`;
    const args = [...NOT_SPARSE, 'checkout-index', '--force', prefix, '-z', '--stdin'];
    await repository.inCheckout(args, { input: pathList(entries), env: { ...this.index, ...env } });
  }

  /** LFS content is taken only where the checkout has it, and from there if it is the same. */
  private async fillLargeFiles(files: Entry[]): Promise<void> {
    const large = await keptInLfs(this.repository, files, this.index);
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
      if (!own || !(await hasLfsContent(this.repository, own))) continue;
      hasAnyContent = true;
      if (own.id !== entry.id) changed.push(entry);
      else copyFileSync(join(this.repository.root, own.path), join(this.target, entry.path));
    }
    if (hasAnyContent) changed.push(...deleted);
    if (changed.length > 0) await this.write(changed, { GIT_LFS_SKIP_SMUDGE: undefined });
  }

  /** One that the checkout has left empty stays empty. */
  private async fillSubmodule({ id, path }: Entry): Promise<void> {
    const checkedOut = await this.repository.indexEntries();
    const own = checkedOut.find((entry) => entry.path === path && isSubmodule(entry));
    if (!own)
      throw new GitError(`the base has the submodule ${quote(path)}, which is not checked out.`);
    if (!isCheckedOut(this.repository, own)) return;
    const target = join(this.target, path);
    if (own.id === id) {
      cpSync(join(this.repository.root, path), target, { recursive: true });
      return;
    }
    const submodule = await this.repository.openSubmodule(path);
    await submodule.fetchMissing([id]);
    await new Extraction(submodule, id, target).add(['']);
  }
}
