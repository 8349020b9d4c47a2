// Runs `bootstrap.R`, as pkgbuild and pak do before they build a package that asks for it.
import type { Location } from '../../input/checkout/copy.js';
import type { RLauncher } from '../../shared/launch/r-launcher.js';
import { cleanText } from '../../shared/text/clean.js';
import { lastLines, quote } from '../../shared/text/words.js';
import { UserError } from '../../shared/user-error.js';

/** It runs in the copy that was taken, which has the repository around it. */
export async function bootstrap(source: Location, r: RLauncher, limitMs: number): Promise<void> {
  const args = ['--no-echo', '--file=bootstrap.R'];
  const exit = await r.script(args, { cwd: source.root, stop: AbortSignal.timeout(limitMs) });
  r.signal.throwIfAborted();
  if (exit.code === 0) return;
  throw new UserError(
    `${quote(`${source.prefix}bootstrap.R`)} failed, so the package cannot be built. It runs ` +
      'in a copy of the repository, without `.git` or anything outside the repository.\n' +
      lastLines(cleanText(exit.output), 15),
  );
}
