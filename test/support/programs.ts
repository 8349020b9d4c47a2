// Stand-ins for the programs that the project's scripts start.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { directory } from './files.js';

/** Returns a directory for the PATH, with a shell script for each name. null leaves one out. */
export function standIns(scripts: Record<string, string | null>) {
  const dir = directory();
  for (const [name, script] of Object.entries(scripts)) {
    if (script !== null) writeFileSync(join(dir, name), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  }
  return dir;
}
