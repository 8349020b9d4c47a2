// The `groups` input.
import { posix } from 'node:path';
import { parse } from 'yaml';
import { quote } from '../text/words.js';
import { messageOf, UserError } from '../user-error.js';
import { choices, forwardSlashes, keyword, list, refuse } from './values.js';

export interface Condition {
  flag: string;
  equals?: string;
}

export interface DeclaredGroup {
  name: string;
  dir: string;
  if: Condition[];
  unless: Condition[];
  env: Record<string, string>;
  slow: boolean;
  framework?: string;
}

const KEYS = ['dir', 'if', 'unless', 'env', 'slow', 'framework'];
const EXAMPLE = '`core: tests/core` or `slow: { dir: tests/slow, if: NOT_CRAN, slow: true }`';
const VARIABLE = /^[A-Za-z_][\w.]*$/;
const MOST_GROUPS = 200;

function malformed(problem: string): never {
  throw new UserError(`\`groups\`: ${problem}. Write one group on each line, such as ${EXAMPLE}.`);
}

function entriesOf(value: unknown, problem: string): [string, unknown][] {
  if (!(value instanceof Map)) malformed(problem);
  return [...value].map(([key, item]) =>
    typeof key === 'string' ? [key, item] : malformed(problem),
  );
}

const textOf = (value: unknown, what: string): string =>
  typeof value === 'string' ? value : malformed(`${what} must be plain text`);

function readConditions(value: unknown, what: string): Condition[] {
  const items = Array.isArray(value)
    ? value.map((item) => textOf(item, `each flag in ${what}`))
    : list(textOf(value ?? '', what));
  if (value !== undefined && items.length === 0) malformed(`${what} names no flag`);
  return items.map((item) => {
    const [flag = '', equals] = item.split(/=(.*)/s).map((part) => part.trim());
    if (!VARIABLE.test(flag) || equals?.startsWith('=')) {
      throw new UserError(
        `\`groups\`: ${what} takes names of environment variables, as \`FLAG\` or \`FLAG=text\`, not an expression.`,
      );
    }
    return { flag, equals };
  });
}

function readDirectory(value: unknown, group: string): string {
  const written = textOf(value ?? '', `the directory of ${group}`).trim();
  if (written === '') malformed(`${group} has no \`dir\``);
  const dir = posix.normalize(forwardSlashes(written)).replace(/\/$/, '');
  return /^(\/|\.\.(\/|$)|[A-Za-z]:|$)/.test(dir)
    ? refuse('dir', written, 'a directory inside the package, such as `tests/core`')
    : dir;
}

function readGroup(name: string, value: unknown): DeclaredGroup {
  const group = quote(name);
  const entries =
    typeof value === 'string'
      ? [['dir', value] as const]
      : entriesOf(value, `${group} is neither a directory nor a mapping`);
  const fields = new Map(entries.map(([key, item]) => [key.toLowerCase(), item]));
  for (const key of fields.keys()) {
    if (!KEYS.includes(key))
      throw new UserError(
        `\`groups\`: ${group} has the unknown key ${quote(key)}. Use ${choices(KEYS)}.`,
      );
  }
  const env = entriesOf(
    fields.get('env') ?? new Map(),
    `\`env\` of ${group} is not a mapping such as \`{ TZ: UTC }\``,
  );
  for (const [variable] of env)
    if (!VARIABLE.test(variable)) refuse('env', variable, 'the name of an environment variable');
  return {
    name,
    dir: readDirectory(fields.get('dir'), group),
    if: readConditions(fields.get('if'), `\`if\` of ${group}`),
    unless: readConditions(fields.get('unless'), `\`unless\` of ${group}`),
    env: Object.fromEntries(
      env.map(([variable, item]) => [
        variable,
        textOf(item ?? '', `${quote(variable)} in ${group}`),
      ]),
    ),
    slow:
      keyword('slow', textOf(fields.get('slow') ?? 'false', `\`slow\` of ${group}`), [
        'true',
        'false',
      ]) === 'true',
    framework: fields.has('framework')
      ? textOf(fields.get('framework'), `\`framework\` of ${group}`)
      : undefined,
  };
}

export function readGroups(text: string): DeclaredGroup[] | undefined {
  let document: unknown;
  try {
    // The failsafe schema keeps `false`, `010` and `1.10` as they were typed.
    document = parse(text, { schema: 'failsafe', mapAsMap: true, logLevel: 'error' });
  } catch (error) {
    malformed(
      `this is not valid YAML: ${messageOf(error).split('\n')[0]?.replace(/:$/, '') ?? ''}`,
    );
  }
  if (document === null) return undefined;
  const entries = entriesOf(document, 'this is not a mapping from names to directories');
  if (entries.length === 0 || entries.length > MOST_GROUPS)
    malformed(`there must be between 1 and ${MOST_GROUPS} groups`);
  return entries.map(([name, value]) => readGroup(name, value));
}
