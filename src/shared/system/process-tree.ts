// Ends a process with all that it started.
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';

export interface ProcessEntry {
  pid: number;
  parent: number;
}

export function descendants(root: number, table: ProcessEntry[]): number[] {
  const found = new Set([root]);
  for (const ancestor of found) {
    const children = table.filter(({ parent }) => parent === ancestor);
    for (const { pid } of children) found.add(pid);
  }
  return [...found];
}

function tableFromPs(): ProcessEntry[] {
  const listing = spawnSync('ps', ['-A', '-o', 'pid=', '-o', 'ppid='], { encoding: 'utf8' });
  if (listing.error) return [];
  const rows = [...listing.stdout.matchAll(/(\d+) +(\d+)/g)];
  return rows.map(([, pid, parent]) => ({ pid: Number(pid), parent: Number(parent) }));
}

/** Containers often have no ps. */
function tableFromProc(): ProcessEntry[] {
  const table: ProcessEntry[] = [];
  const pids = readdirSync('/proc').filter((name) => /^\d+$/.test(name));
  for (const pid of pids) {
    try {
      const status = readFileSync(`/proc/${pid}/stat`, 'utf8');
      const parent = /\) \S (\d+)[^)]*$/.exec(status)?.[1];
      table.push({ pid: Number(pid), parent: Number(parent) });
    } catch {
      // It has ended since it was listed.
    }
  }
  return table;
}

function kill(pid: number): void {
  try {
    process.kill(pid, 'SIGKILL');
  } catch {
    // It has ended already.
  }
}

export function killGroup(leader: number): void {
  if (process.platform !== 'win32') kill(-leader);
}

export function killTree(pid: number): void {
  if (process.platform === 'win32') {
    spawnSync('taskkill', ['/pid', String(pid), '/t', '/f'], { windowsHide: true });
    return;
  }
  const table = process.platform === 'linux' ? tableFromProc() : tableFromPs();
  // A child may have a session of its own, so the group alone would miss it.
  for (const member of descendants(pid, table)) {
    killGroup(member);
    kill(member);
  }
}
