// Compares a script's output with its committed .Rout.save, as R CMD check does.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { RLauncher } from '../build/r-launcher.js';
import { forR } from '../build/r-platform.js';
import { savedOutputProblems } from '../messages/rdiff.js';
import type { Problem } from '../model.js';

interface Comparison {
  same: boolean;
  lines: string[];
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
  const { result } = await r.task<Comparison>('saved-output', settings);
  if (result?.same) return [];
  const diff = result?.lines ?? ['R could not compare the two.'];
  const savedLines = readFileSync(saved, 'utf8').split(/\r?\n/);
  return savedOutputProblems(file, diff, savedLines, 'saved-first');
}
