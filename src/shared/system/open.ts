// Shows a file in the user's browser.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';

const OPENERS: Record<string, string | undefined> = { darwin: 'open', win32: 'explorer.exe' };
// A browser that is started directly does not end, and by then a failure has shown.
const WAIT_MS = 1000;

/** Throws if that fails at once. */
export async function openInBrowser(path: string): Promise<void> {
  const chosen = process.env.BROWSER ?? '';
  const program = chosen === '' ? (OPENERS[process.platform] ?? 'xdg-open') : chosen;
  const child = spawn(program, [path], { stdio: 'ignore', detached: true });
  await Promise.race([once(child, 'exit'), sleep(WAIT_MS, undefined, { ref: false })]);
  child.unref();
  // Explorer exits with 1 when all is well.
  if (child.exitCode && process.platform !== 'win32') {
    throw new Error(`${program} exited with ${child.exitCode}`);
  }
}
