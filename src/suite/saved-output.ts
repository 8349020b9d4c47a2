// Compares a script's output with its committed .Rout.save, as R CMD check does.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Problem } from '../model.js';
import { savedOutputProblems } from '../messages/rdiff.js';
import { forR, runTask } from '../build/r-job.js';
import { contextOf, type Subject } from '../build/subject.js';

export async function compareSavedOutput(
  subject: Subject,
  script: string,
  outputFile: string,
): Promise<Problem[]> {
  const file = script.replace(/\.[rR]$/, '.Rout.save');
  const saved = join(subject.root, file);
  if (file === script || !existsSync(saved)) return [];
  const { result } = await runTask(
    'saved-output',
    { saved: forR(saved), actual: forR(outputFile) },
    contextOf(subject),
  );
  const comparison = result as { same: boolean; lines: string[] } | undefined;
  if (comparison?.same) return [];
  return savedOutputProblems(
    file,
    comparison?.lines ?? ['R could not compare the two.'],
    readFileSync(saved, 'utf8').split(/\r?\n/),
    'saved-first',
  );
}
