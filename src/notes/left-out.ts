import { leftOutNotes as notesOf, unbuiltFailureNotes } from '../build/left-out.js';
import type { Side } from '../model.js';
import { entryFile } from '../repository-paths.js';
import type { Version } from '../sides/version.js';

export const leftOutNotes = ({ suite, inspection, hints }: Version): string[] =>
  notesOf(suite.source, inspection.leftOut, hints.files);

export function failureNotes({ suite, inspection, recipe }: Version, { tests }: Side): string[] {
  const failed = tests.filter(({ status }) => status === 'failed');
  const files = failed.flatMap((test) => entryFile(test) ?? []);
  if (files.length === 0) return [];
  const unbuilt = unbuiltFailureNotes(suite.source.prefix, inspection.leftOut, files);
  return [...unbuilt, ...recipe.reach.unserved];
}
