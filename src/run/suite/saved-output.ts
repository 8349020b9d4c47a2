// Leaves a script's output beside it, and compares that with its .Rout.save, as R CMD check does.
import { existsSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { RLauncher } from '../../shared/launch/r-launcher.js';
import { forR } from '../../shared/launch/r-platform.js';
import { savedOutputProblems } from '../../shared/messages/rdiff.js';
import type { Problem } from '../../shared/model.js';

const LARGEST_LEFT = 8 * 1024 * 1024;
// Under R CMD check, R starts with a banner. Rdiff drops that, but not the lines around it.
const AROUND_BANNER = Buffer.from('\n\n');

interface RdiffResult {
  same: boolean;
  lines: string[];
}

/** A later script may read it, to turn a difference into a failure. */
export function leaveOutput(script: string, outputFile: string, hasPassed: boolean): void {
  const name = script.replace(/\.[rR]$/, hasPassed ? '.Rout' : '.Rout.fail');
  if (name === script || statSync(outputFile).size > LARGEST_LEFT) return;
  try {
    // It may be a link to a file of the checkout.
    rmSync(name, { force: true });
    writeFileSync(name, Buffer.concat([AROUND_BANNER, readFileSync(outputFile)]));
  } catch {
    // A script that needs it will say so, and no other should fail for it.
  }
}

export async function compareSavedOutput(
  root: string,
  script: string,
  outputFile: string,
  r: RLauncher,
): Promise<Problem[]> {
  const file = script.replace(/\.[rR]$/, '.Rout.save');
  const saved = join(root, file);
  if (file === script || !existsSync(saved)) return [];
  const settings = { saved: forR(saved), actual: forR(outputFile) };
  const { result } = await r.task<RdiffResult>('saved-output', settings);
  if (result?.same) return [];
  const diff = result?.lines ?? ['R could not compare the output with the saved output.'];
  const savedLines = readFileSync(saved, 'utf8').split(/\r?\n/);
  return savedOutputProblems(file, diff, savedLines, 'saved-first');
}
