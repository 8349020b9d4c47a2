// Runs `bootstrap.R`, as pkgbuild and pak do before they build a package that asks for it.
import { copyWithRepository, type PackageSource } from '../../input/checkout/copy.js';
import type { RLauncher } from '../../shared/launch/r-launcher.js';
import { cleanText } from '../../shared/text/clean.js';
import { lastLines, quote } from '../../shared/text/words.js';
import { UserError } from '../../shared/user-error.js';

/** Returns the package as the script leaves it, in a copy of the repository. */
export async function bootstrap(
  source: PackageSource,
  r: RLauncher,
  limitMs: number,
): Promise<string> {
  const copy = copyWithRepository(source, r.newDirectory('bootstrap-'));
  const args = ['--no-echo', '--file=bootstrap.R'];
  const exit = await r.script(args, { cwd: copy, stop: AbortSignal.timeout(limitMs) });
  r.signal.throwIfAborted();
  if (exit.code === 0) return copy;
  throw new UserError(
    `${quote(`${source.prefix}bootstrap.R`)} failed, so the package cannot be built. It runs ` +
      'in a copy of the repository, without `.git` or anything outside the repository.\n' +
      lastLines(cleanText(exit.output), 15),
  );
}
