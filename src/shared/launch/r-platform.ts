// How R differs between systems, as pure functions.
import { posix, win32 } from 'node:path';
import { pathsOf, withForwardSlashes } from '../system/platform.js';
import type { Exit } from '../system/process.js';

const WINDOWS_FAULTS = 0xc0000000;
const SENT_BY_OTHERS = ['SIGTERM', 'SIGINT', 'SIGHUP'];

/** R.exe passes its arguments through cmd.exe, which mangles them, so scripts go to Rterm.exe. */
export function rProgram(bin: string, use: 'script' | 'command', platform: string): string {
  if (platform !== 'win32') return posix.join(bin, 'R');
  return win32.join(bin, use === 'script' ? 'Rterm.exe' : 'R.exe');
}

/** R takes forward slashes everywhere, and they need no escaping in a Makefile or a shell. */
export const forR = (path: string): string => withForwardSlashes(path, process.platform);

export function libraryList(libraries: string[], platform: string): string {
  const paths = libraries.map((library) => withForwardSlashes(library, platform));
  return paths.join(pathsOf(platform).delimiter);
}

/**
 * An exit code alone proves nothing: on Windows a kill gives one too, as C's `exit()` does
 * anywhere.
 */
export function isEndedByQuit({ code }: Exit, quitStatus: number | undefined): boolean {
  if (quitStatus === undefined) return false;
  // Unix keeps the status's last byte, and Windows all of it, without a sign.
  return code === (quitStatus & 0xff) || code === quitStatus >>> 0;
}

export function describeExit({ code, signal }: Exit): string {
  if (signal === 'SIGKILL') return 'R was killed (SIGKILL), perhaps for lack of memory';
  if (signal && SENT_BY_OTHERS.includes(signal)) return `R was killed (${signal})`;
  if (signal) return `R crashed (${signal})`;
  if (code !== null && code >= WINDOWS_FAULTS) {
    return `R crashed (0x${code.toString(16).toUpperCase()})`;
  }
  return `R quit with status ${String(code)}`;
}
