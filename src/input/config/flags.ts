// The command line. Its flags and their help come from action.yml, so the two cannot drift apart.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs, type ParseArgsConfig } from 'node:util';
import { parse } from 'yaml';
import { OWN_ROOT } from '../../shared/own-files.js';
import { messageOf, UserError } from '../../shared/user-error.js';
import type { Inputs } from './config.js';

const ONLY_ON_GITHUB = ['check-run-id', 'comment', 'run-slow-label', 'token'];
const SWITCHES = [
  '--cache',
  '--coverage',
  '--cross-test',
  '--mutation',
  '--parallel',
  '--skip-slow-groups',
];

const readProjectFile = (name: string): string => readFileSync(join(OWN_ROOT, name), 'utf8');

const MANIFEST = parse(readProjectFile('action.yml')) as {
  inputs: Record<string, { description: string }>;
};

export const FLAG_NAMES = Object.keys(MANIFEST.inputs);

export function version(): string {
  const manifest = JSON.parse(readProjectFile('package.json')) as { version: string };
  return manifest.version;
}

function flagHelp(name: string): string {
  const description = MANIFEST.inputs[name]?.description ?? '';
  const wrapped = description.trim().replace(/(.{1,72})(?:\s+|$)/g, '      $1\n');
  return `  --${name} <value>\n${wrapped}`;
}

export function help(): string {
  const flags = FLAG_NAMES.filter((name) => !ONLY_ON_GITHUB.includes(name));
  return [
    'Usage: r-test-action [directory | test files] [flags]\n\n',
    "Runs an R package's tests and prints each failure as path:line: message.\n",
    'Without a path, it tests the package that holds the current directory.\n',
    'With --base main it also says which lines and tests your change lost.\n',
    'Exits with 0 if the run passes, and with 1 if it fails.\n\n',
    ...flags.map(flagHelp),
    '  --open\n      Opens the report in a browser.\n',
    '  --help, --version\n',
  ].join('');
}

/** Flag names ignore case, and `--coverage` alone reads as `--coverage true`. */
function spellOut(arg: string, next: string | undefined): string {
  const flag = arg.replace(/^--[\w-]+/, (name) => name.toLowerCase());
  const hasValue = next !== undefined && !next.startsWith('-');
  return SWITCHES.includes(flag) && !hasValue ? `${flag}=true` : flag;
}

function parseFlags(args: string[]): { values: Record<string, unknown>; positionals: string[] } {
  const options: ParseArgsConfig['options'] = {
    help: { type: 'boolean', short: 'h' },
    version: { type: 'boolean', short: 'v' },
    open: { type: 'boolean' },
  };
  for (const name of FLAG_NAMES) options[name] = { type: 'string' };
  try {
    return parseArgs({ args, options, allowPositionals: true });
  } catch (error) {
    const [firstSentence = ''] = messageOf(error).split(/\.\s/);
    throw new UserError(`${firstSentence}. Run \`r-test-action --help\` for the flags.`);
  }
}

interface CommandLine {
  inputs: Inputs;
  /** Directories and test files, as they were typed. */
  paths: string[];
  wants?: 'help' | 'version';
  opens?: boolean;
}

export function readFlags(args: string[]): CommandLine {
  const spelled = args.map((arg, index) => spellOut(arg, args[index + 1]));
  const { values, positionals } = parseFlags(spelled);
  const inputs: Inputs = (name) => values[name] as string | undefined;
  const directory = inputs('working-directory');
  // Beside `--working-directory`, a path that is not found from here is taken to start there.
  const paths = positionals.map((path) =>
    directory === undefined || existsSync(path) ? path : join(directory, path),
  );
  if (values.help) return { inputs, paths, wants: 'help' };
  if (values.version) return { inputs, paths, wants: 'version' };
  return { inputs, paths, opens: values.open === true };
}
