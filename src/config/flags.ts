// The command line. Its flags and their help come from action.yml, so the two cannot drift apart.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { parse } from 'yaml';
import { quote } from '../text/words.js';
import { messageOf, UserError } from '../user-error.js';
import type { Inputs } from './config.js';

const ONLY_ON_GITHUB = ['comment', 'run-slow-label', 'token'];

// Both src/config and dist/cli are two levels below the root.
const readProjectFile = (name: string): string =>
  readFileSync(join(import.meta.dirname, '..', '..', name), 'utf8');

function flagDescriptions(): [string, string][] {
  const { inputs } = parse(readProjectFile('action.yml')) as {
    inputs: Record<string, { description: string }>;
  };
  return Object.entries(inputs).map(([name, { description }]) => [name, description]);
}

export const version = (): string =>
  (JSON.parse(readProjectFile('package.json')) as { version: string }).version;

export function help(): string {
  const wrap = (text: string): string => text.trim().replace(/(.{1,72})(?:\s+|$)/g, '      $1\n');
  const flags = flagDescriptions().filter(([name]) => !ONLY_ON_GITHUB.includes(name));
  return [
    'Usage: r-test-action [directory] [flags]\n\n',
    "Runs an R package's tests and prints each failure as path:line: message.\n",
    'With --base main it also says which lines and tests your change lost.\nExits with 0 or 1.\n\n',
    ...flags.map(([name, description]) => `  --${name} <value>\n${wrap(description)}`),
    '  --help, --version\n',
  ].join('');
}

export function readFlags(args: string[]): { inputs: Inputs; wants?: 'help' | 'version' } {
  const names = flagDescriptions().map(([name]) => name);
  // `--coverage` alone reads as `--coverage true`, and flag names ignore case.
  const spelled = args.map((arg, index) => {
    const flag = arg.replace(/^--[\w-]+/, (name) => name.toLowerCase());
    const isSwitch =
      /^--(coverage|parallel|skip-slow-groups)$/.test(flag) &&
      (args[index + 1] ?? '-').startsWith('-');
    return isSwitch ? `${flag}=true` : flag;
  });
  let values: Record<string, unknown>, positionals: string[];
  try {
    const options = Object.fromEntries(names.map((name) => [name, { type: 'string' } as const]));
    const switches = {
      help: { type: 'boolean', short: 'h' },
      version: { type: 'boolean', short: 'v' },
    } as const;
    ({ values, positionals } = parseArgs({
      args: spelled,
      allowPositionals: true,
      options: { ...options, ...switches },
    }));
  } catch (error) {
    throw new UserError(
      `${messageOf(error).split(/\.\s/)[0] ?? ''}. Run \`r-test-action --help\` for the flags.`,
    );
  }
  const directories = [...positionals, values['working-directory']].filter(
    (value) => typeof value === 'string',
  );
  if (directories.length > 1)
    throw new UserError(`Give one directory, not ${directories.map(quote).join(' and ')}.`);
  values['working-directory'] = directories[0];
  return {
    inputs: (name) => values[name] as string | undefined,
    wants: (['help', 'version'] as const).find((name) => values[name]),
  };
}
