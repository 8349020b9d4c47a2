// How our R code gets its settings: `r/load.R` reads them from a file, so no data becomes R source.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { R_CODE } from '../own-files.js';
import type { Environment } from '../text/secrets.js';
import { forR } from './r-platform.js';

export const LOADER = join(R_CODE, 'load.R');

const SHARED_FILES = [
  'shared/language.R',
  'shared/syntax.R',
  'shared/json.R',
  'shared/frameworks.R',
];

/** R sees `false`, `undefined` and an empty list alike, as NULL. */
type Value = string | number | boolean | (string | number)[] | undefined;
export type Settings = Record<string, Value>;

function settingLines(name: string, value: Value): string[] {
  if (value === undefined || value === false) return [];
  const items = Array.isArray(value) ? value : [value];
  const escaped = items.map((item) => String(item).replace(/[%\r\n]/g, encodeURIComponent));
  return escaped.map((item) => `${name}=${item}\n`);
}

/** Returns the variable that points R at the settings. */
export function writeJob(dir: string, entry: string[], settings: Settings): Environment {
  const path = join(dir, 'job');
  const all = {
    ...settings,
    home: forR(R_CODE),
    node_pid: process.pid,
    entry: [...SHARED_FILES, ...entry],
  };
  const lines = Object.entries(all).flatMap(([name, value]) => settingLines(name, value));
  writeFileSync(path, lines.join(''));
  return { R_TEST_ACTION_JOB: forR(path) };
}
