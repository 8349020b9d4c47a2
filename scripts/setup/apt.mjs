// Debian's packages. Installing them is the only step of set-up that changes the machine.
import { spawnSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { endingOf, SetupError, succeeds } from './programs.mjs';

const DEFAULT_WAIT_SECONDS = 300;
const RETRY_MS = 1000;
// apt-get exits with 100 whatever went wrong, so only its words tell a held lock from the rest.
const LOCK_IS_HELD = /^E: Could not get lock .*/m;

export const hasApt = () => succeeds('apt-get', '--version');

export const isRoot = () => process.getuid?.() === 0;

function waitSeconds() {
  const text = process.env.APT_WAIT_SECONDS;
  if (!text) return DEFAULT_WAIT_SECONDS;
  if (/^\d+$/.test(text)) return Number(text);
  throw new SetupError('APT_WAIT_SECONDS is not a whole number. Set it to one, such as 600.');
}

/**
 * @param {string[]} args
 * @param {string} [cwd]
 */
function tryAptGet(args, cwd) {
  return spawnSync('apt-get', args, {
    cwd,
    stdio: ['inherit', 'inherit', 'pipe'],
    encoding: 'utf8',
    env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive', LC_ALL: 'C' },
  });
}

/** @param {string} line One of apt-get's errors. */
const causeIn = (line) => line.replace(/^E: /, '').replace(/[.\s]+$/, '');

/**
 * @param {string[]} args
 * @param {ReturnType<typeof tryAptGet>} result
 */
function failureOf(args, result) {
  const firstError = /^E: .*/m.exec(result.stderr ?? '')?.[0];
  const cause = firstError ? causeIn(firstError) : `it ${endingOf(result)}`;
  return new SetupError(
    `\`apt-get ${args.join(' ')}\` failed: ${cause}. ` +
      "Check the network and apt's sources until that command works, then try again.",
  );
}

/**
 * Tries again while another program holds one of apt's locks. DPkg::Lock::Timeout would wait only
 * for dpkg's lock, not for those of the package lists and the archives.
 * @param {string[]} args
 * @param {string} [cwd]
 */
export async function aptGet(args, cwd) {
  const seconds = waitSeconds();
  const deadline = Date.now() + seconds * 1000;
  for (let tries = 1; ; tries++) {
    const result = tryAptGet(args, cwd);
    const errors = result.stderr ?? '';
    const lockError = LOCK_IS_HELD.exec(errors)?.[0];
    if (result.status === 0 || lockError === undefined) {
      process.stderr.write(errors);
      if (result.status !== 0) throw failureOf(args, result);
      return;
    }
    if (Date.now() >= deadline) {
      throw new SetupError(
        `apt is still locked after ${seconds} s: ${causeIn(lockError)}. ` +
          'Try again when that program has ended, or set APT_WAIT_SECONDS to wait longer.',
      );
    }
    if (tries === 1) console.log(`Another program holds apt's lock. Waiting up to ${seconds} s.`);
    await sleep(RETRY_MS);
  }
}

export async function updatePackageLists() {
  console.log("Updating this machine's package lists with apt-get.");
  await aptGet(['update', '-qq']);
}

/**
 * Only root installs them. Anyone else is told the command.
 * @param {string[]} packages
 */
export async function installOnMachine(packages) {
  const missing = packages.filter((name) => !succeeds('dpkg', '--status', name));
  if (missing.length === 0 || !hasApt()) return;
  if (!isRoot()) {
    console.log(`If an R package fails to build, run: sudo apt-get install ${missing.join(' ')}`);
    return;
  }
  console.log(`Installing ${missing.join(', ')} with apt-get, on this machine, outside the clone.`);
  await updatePackageLists();
  await aptGet(['install', '-y', '-qq', '--no-install-recommends', ...missing]);
}
