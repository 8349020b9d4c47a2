// Where one worker's scripts run. R CMD check gives them `tests/` alone, and so do we, unless the
// tests are ones that it does not run.
import { mkdirSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { join, posix } from 'node:path';
import { copyRepositoryAround } from '../../input/checkout/copy.js';
import type { Job, PlannedGroup } from '../../input/plan/plan.js';
import { isWithin } from '../../shared/repository-paths.js';
import { copyTree } from '../../shared/system/copy-tree.js';
import { isDirectory, removeTree } from '../../shared/system/directories.js';
import type { Installation } from '../build/recipe.js';
import type { Suite } from './pass.js';

function hasRestoredTestFile({ dir, framework = '' }: PlannedGroup, suite: Suite): boolean {
  const pattern = suite.inspection.filePatterns[framework];
  if (pattern === undefined) return false;
  const restored = suite.sources.leftOut.filter((own) => own.isRestored && !own.isDirectory);
  const names = restored.filter(({ path }) => isWithin(path, dir));
  return names.some(({ path }) => new RegExp(pattern).test(posix.basename(path)));
}

const hasOnlyWholeCopy = ({ plan, sources }: Suite): boolean =>
  plan.declared || sources.project !== undefined;

/** Whether a job that runs these groups has the whole package around its tests. */
export function getsWholePackage(groups: string[], suite: Suite): boolean {
  const own = suite.plan.groups.filter(({ name }) => groups.includes(name));
  return hasOnlyWholeCopy(suite) || own.some((group) => hasRestoredTestFile(group, suite));
}

export class TestCopy {
  private likeCheck?: string;
  private whole?: string;
  private readonly dirs: string[] = [];
  /** Which of the two has `tests/` now. It moves, since a script may read what another wrote. */
  root?: string;

  constructor(
    private readonly suite: Suite,
    private readonly installation: Installation,
  ) {}

  /** Returns the directory that stands for the package's root. */
  arrangeFor(job: Job): string {
    const { sources } = this.suite;
    const root = getsWholePackage(job.groups, this.suite) ? this.wholeRoot() : this.checkRoot();
    if (root !== this.root && !hasOnlyWholeCopy(this.suite)) {
      const tests = join(root, 'tests');
      rmSync(tests, { recursive: true, force: true });
      const built = join(sources.root, 'tests');
      if (this.root) renameSync(join(this.root, 'tests'), tests);
      else if (isDirectory(built)) copyTree(built, tests, { place: this.suite.spares.place });
      else mkdirSync(tests);
    }
    this.root = root;
    return root;
  }

  /** A later pass gets a new copy, so nothing that a test wrote can reach it. */
  discard(): void {
    for (const dir of this.dirs) {
      this.suite.spares.takeBack(dir);
      removeTree(dir);
    }
  }

  private newDirectory(name: string): string {
    const dir = this.suite.r.newDirectory('copy-');
    this.dirs.push(dir);
    return join(dir, name);
  }

  private wholeRoot(): string {
    if (this.whole) return this.whole;
    const {
      source,
      sources,
      reach,
      spares: { place },
    } = this.suite;
    const { overlay } = this.installation;
    const dir = this.newDirectory(source.name);
    const hasRepository = sources.project !== undefined && reach.hasRepository;
    this.whole = hasRepository ? copyRepositoryAround(source, dir, { place }) : dir;
    copyTree(source.root, this.whole, { place });
    if (overlay !== undefined) copyTree(overlay, this.whole);
    return sources.project ? this.whole : this.withSource(this.whole);
  }

  private checkRoot(): string {
    if (this.likeCheck) return this.likeCheck;
    const { source } = this.suite;
    this.likeCheck = this.withSource(this.newDirectory(`${source.name}.Rcheck`));
    // R CMD check installs the package beside `tests/`.
    const installed = join(this.installation.library, source.name);
    symlinkSync(installed, join(this.likeCheck, source.name), 'junction');
    return this.likeCheck;
  }

  /** Under R CMD check, tests find the package's source in `../00_pkg_src`. */
  private withSource(root: string): string {
    const parent = join(root, '00_pkg_src');
    mkdirSync(parent, { recursive: true });
    symlinkSync(this.installation.source, join(parent, this.suite.source.name), 'junction');
    return root;
  }
}
