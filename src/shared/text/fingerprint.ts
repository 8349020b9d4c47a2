import { createHash } from 'node:crypto';

/** Stands for a piece of code. It is stored, so it must stay the same from release to release. */
export function fingerprint(text: string): string {
  return createHash('sha256').update(text).digest('base64url').slice(0, 12);
}
