// Where one worker's scripts run. R CMD check gives them `tests/` alone, and so do we, unless the
// tests are ones that it does not run.
import { existsSync, mkdirSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { join, posix } from 'node:path';
import { copyPackage } from '../../input/checkout/copy.js';
import type { Job, PlannedGroup } from '../../input/plan/plan.js';
import { isWithin } from '../../shared/repository-paths.js';
import { copyTree } from '../../shared/system/copy-tree.js';
import { isDirectory } from '../../shared/system/directories.js';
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
      else if (isDirectory(built)) copyTree(built, tests, () => false);
      else mkdirSync(tests);
    }
    this.root = root;
    return root;
  }

  private wholeRoot(): string {
    if (this.whole) return this.whole;
    const { source, sources, r } = this.suite;
    const { overlay } = this.installation;
    this.whole = copyPackage(source, r.newDirectory('copy-'));
    if (overlay !== undefined) copyTree(overlay, this.whole, () => false);
    if (!sources.project) return this.withSource(this.whole);
    // here::here() takes the directory that has this for the project's root.
    if (existsSync(join(source.root, '.git'))) mkdirSync(join(this.whole, '.git'));
    return this.whole;
  }

  private checkRoot(): string {
    if (this.likeCheck) return this.likeCheck;
    const { source, r } = this.suite;
    this.likeCheck = this.withSource(join(r.newDirectory('copy-'), `${source.name}.Rcheck`));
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
