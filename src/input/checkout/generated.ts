// Sources that an earlier step wrote and git ignores, such as NAMESPACE. The base needs them too.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, realpathSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { GENERATED_PARTS } from '../../shared/file-kinds.js';
import type { Repository } from '../../shared/git/repository.js';
import { addToHash, shareIfLarge } from '../../shared/system/large-files.js';
import { quote, someOf } from '../../shared/text/words.js';
import { isNotOfPackage } from './copy.js';

const LEFT_BY_TOOLS =
  /(^|\/)(\.[^/]*|Rplots\.pdf|symbols\.rds|testthat-problems\.rds)$|^inst\/doc\/|\/_problems\//;

export async function generatedFiles(root: string, repository: Repository): Promise<string[]> {
  const ignored = await repository.ignoredFiles(GENERATED_PARTS);
  const isFile = (file: string): boolean =>
    statSync(join(root, file), { throwIfNoEntry: false })?.isFile() ?? false;
  const files = ignored.filter(
    (file) => !isNotOfPackage(file) && !LEFT_BY_TOOLS.test(file) && isFile(file),
  );
  const rank = (file: string): number => GENERATED_PARTS.indexOf(file.split('/')[0] ?? '');
  return files.sort((a, b) => rank(a) - rank(b));
}

/** `id` stands for a package's files in git, and the result for these too. */
export function withContentOf(id: string, root: string, files: string[]): string {
  if (files.length === 0) return id;
  const hash = createHash('sha256');
  for (const file of files) addToHash(hash.update(`${file}\0`), join(root, file));
  return `${id},${hash.digest('hex')}`;
}

/** Returns the files that the base lacked. */
export function lendToBase(files: string[], headRoot: string, baseRoot: string): string[] {
  const lacking = files.filter((file) => !existsSync(join(baseRoot, file)));
  for (const file of lacking) {
    mkdirSync(dirname(join(baseRoot, file)), { recursive: true });
    // A script of the build may write a small file anew.
    shareIfLarge(realpathSync(join(headRoot, file)), join(baseRoot, file));
  }
  return lacking;
}

export function lentNotes(files: string[], prefix: string): string[] {
  if (files.length === 0) return [];
  const names = someOf(
    files.map((file) => quote(prefix + file)),
    5,
  );
  return [`Git ignores ${names}, so the base was tested with the checkout's version.`];
}
