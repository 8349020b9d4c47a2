// The `groups` input.
import { posix } from 'node:path';
import { parse } from 'yaml';
import { quote } from '../../shared/text/words.js';
import { messageOf, UserError } from '../../shared/user-error.js';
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
  /** Where its scripts start. */
  from?: string;
}

const KEYS = ['dir', 'if', 'unless', 'env', 'slow', 'framework', 'from'];
const EXAMPLE = '`core: tests/core` or `slow: { dir: tests/slow, if: NOT_CRAN, slow: true }`';
const VARIABLE = /^[A-Za-z_][\w.]*$/;
const OUTSIDE_PACKAGE = /^(\/|\.\.(\/|$)|[A-Za-z]:|$)/;
const MOST_GROUPS = 200;

function malformed(problem: string): never {
  throw new UserError(`\`groups\`: ${problem}. Write one group on each line, such as ${EXAMPLE}.`);
}

function mappingOf(value: unknown, problem: string): Map<string, unknown> {
  if (!(value instanceof Map)) malformed(problem);
  for (const key of value.keys()) {
    if (typeof key !== 'string') malformed(problem);
  }
  return value as Map<string, unknown>;
}

function textOf(value: unknown, what: string): string {
  if (typeof value !== 'string') malformed(`${what} must be plain text`);
  return value;
}

function readCondition(text: string, what: string): Condition {
  const [flag = '', equals] = text.split(/=(.*)/s).map((part) => part.trim());
  if (!VARIABLE.test(flag) || equals?.startsWith('=')) {
    throw new UserError(
      `\`groups\`: ${what} takes names of environment variables, ` +
        'as `FLAG` or `FLAG=text`, not an expression.',
    );
  }
  return { flag, equals };
}

function readConditions(value: unknown, what: string): Condition[] {
  if (value === undefined) return [];
  const items = Array.isArray(value)
    ? value.map((item) => textOf(item, `each flag in ${what}`))
    : list(textOf(value ?? '', what));
  if (items.length === 0) malformed(`${what} names no flag`);
  return items.map((item) => readCondition(item, what));
}

function readDirectory(value: unknown, group: string): string {
  const written = textOf(value ?? '', `the directory of ${group}`).trim();
  if (written === '') malformed(`${group} has no \`dir\``);
  const dir = posix.normalize(forwardSlashes(written)).replace(/\/$/, '');
  if (OUTSIDE_PACKAGE.test(dir)) {
    refuse('dir', written, 'a directory inside the package, such as `tests/core`');
  }
  return dir;
}

function readVariables(value: unknown, group: string): Map<string, unknown> {
  const problem = `\`env\` of ${group} is not a mapping such as \`{ TZ: UTC }\``;
  const variables = mappingOf(value ?? new Map(), problem);
  for (const name of variables.keys()) {
    if (!VARIABLE.test(name)) refuse('env', name, 'the name of an environment variable');
  }
  return variables;
}

function readEnv(variables: Map<string, unknown>, group: string): Record<string, string> {
  const entries = [...variables].map(([name, value]): [string, string] => {
    const text = textOf(value ?? '', `${quote(name)} in ${group}`);
    return [name, text];
  });
  return Object.fromEntries(entries);
}

function readSlow(value: unknown, group: string): boolean {
  const text = textOf(value ?? 'false', `\`slow\` of ${group}`);
  return keyword('slow', text, ['true', 'false']) === 'true';
}

function readFramework(value: unknown, group: string): string | undefined {
  return value === undefined ? undefined : textOf(value, `\`framework\` of ${group}`);
}

/** A directory alone is short for `{ dir: … }`. Keys ignore case. */
function readFields(value: unknown, group: string): Map<string, unknown> {
  if (typeof value === 'string') return new Map([['dir', value]]);
  const written = mappingOf(value, `${group} is neither a directory nor a mapping`);
  const fields = new Map<string, unknown>();
  for (const [writtenKey, item] of written) {
    const key = writtenKey.toLowerCase();
    if (!KEYS.includes(key)) {
      throw new UserError(
        `\`groups\`: ${group} has the unknown key ${quote(key)}. Use ${choices(KEYS)}.`,
      );
    }
    fields.set(key, item);
  }
  return fields;
}

function readGroup(name: string, value: unknown): DeclaredGroup {
  const group = quote(name);
  const fields = readFields(value, group);
  const variables = readVariables(fields.get('env'), group);
  return {
    name,
    dir: readDirectory(fields.get('dir'), group),
    if: readConditions(fields.get('if'), `\`if\` of ${group}`),
    unless: readConditions(fields.get('unless'), `\`unless\` of ${group}`),
    env: readEnv(variables, group),
    slow: readSlow(fields.get('slow'), group),
    framework: readFramework(fields.get('framework'), group),
    from: fields.has('from') ? readDirectory(fields.get('from'), group) : undefined,
  };
}

function parseYaml(text: string): unknown {
  try {
    // The failsafe schema keeps `false`, `010` and `1.10` as they were typed.
    return parse(text, { schema: 'failsafe', mapAsMap: true, logLevel: 'error' });
  } catch (error) {
    const [firstLine = ''] = messageOf(error).split('\n');
    malformed(`this is not valid YAML: ${firstLine.replace(/:$/, '')}`);
  }
}

export function readGroups(text: string): DeclaredGroup[] | undefined {
  const document = parseYaml(text);
  if (document === null) return undefined;
  const groups = mappingOf(document, 'this is not a mapping from names to directories');
  if (groups.size === 0 || groups.size > MOST_GROUPS) {
    malformed(`there must be between 1 and ${MOST_GROUPS} groups`);
  }
  return [...groups].map(([name, value]) => readGroup(name, value));
}
