// The runner masks secrets in the log and the summary, but not in what we send to the API or
// save.
import { unique } from '../collections.js';

export type Mask = (text: string) => string;
export type Environment = Record<string, string | undefined>;

const SECRET_NAME = /TOKEN|SECRET|PASSW|CREDENTIAL|APIKEY|(^|_)(KEY|PAT|PASS|PWD|AUTH|DSN)(_|$)/i;
const NOT_SECRET = /^(PWD|SSH_AUTH_SOCK)$/;
const PASSWORD_IN_URL = /^[a-z][\w+.:-]*\/\/[^/:@\s]*:([^/\s]+)@/i;
const SHORTEST_SECRET = 6;

export const isSecretName = (name: string): boolean =>
  SECRET_NAME.test(name) && !NOT_SECRET.test(name);

export function secretsIn(env: Environment): string[] {
  return Object.entries(env).flatMap(([name, value = '']) => {
    const password = PASSWORD_IN_URL.exec(value)?.[1] ?? '';
    return isSecretName(name) ? [password, ...value.split(/\r?\n/)] : [password];
  });
}

export function maskOf(secrets: string[]): Mask {
  const trimmed = secrets.map((secret) => secret.trim());
  const longEnough = trimmed.filter((secret) => secret.length >= SHORTEST_SECRET);
  // Longest first, so that a secret inside another leaves no part of it showing.
  const ordered = unique(longEnough).sort((a, b) => b.length - a.length);
  return (text) => ordered.reduce((masked, secret) => masked.replaceAll(secret, '***'), text);
}

const FREE_TEXT = new Set([
  'name',
  'title',
  'message',
  'baseMessage',
  'reason',
  'notes',
  'errors',
  'printed',
  'backtrace',
  'text',
]);
const LEFT_WHOLE = new Set(['coverage', 'code', 'calls', 'groups']);

/**
 * Masks the text that tests can write. Paths and keywords stay, since a weak password may be a
 * common word.
 */
export function maskFields<T>(value: T, mask: Mask, key = ''): T {
  if (typeof value === 'string') return FREE_TEXT.has(key) ? (mask(value) as T) : value;
  if (typeof value !== 'object' || value === null || LEFT_WHOLE.has(key)) return value;
  if (Array.isArray(value)) return value.map((item: unknown) => maskFields(item, mask, key)) as T;

  const fields: [string, unknown][] = Object.entries(value);
  const masked = fields.map(([name, item]) => [name, maskFields(item, mask, name)]);
  return Object.fromEntries(masked) as T;
}
