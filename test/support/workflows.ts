// The workflows of the repository and of its docs.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { globSync } from 'tinyglobby';
import { ROOT } from './files.js';

export const readOwn = (name: string) => readFileSync(join(ROOT, name), 'utf8');

export const yamlBlocksOf = (name: string) =>
  [...readOwn(name).matchAll(/^```yaml\n([^]*?)^```/gm)].map(([, text]) => text);

/** A snippet of steps is checked inside a workflow. */
function asWorkflow(text: string) {
  if (!text.startsWith('- ')) return text;
  const steps = text.replace(/^(?=.)/gm, '      ');
  return `on: push\njobs:\n  a:\n    runs-on: ubuntu-latest\n    steps:\n${steps}`;
}

export const inDocs = globSync(['README.md', 'docs/*.md'], { cwd: ROOT }).flatMap((name) =>
  yamlBlocksOf(name).map((text) => [name, asWorkflow(text)]),
);

/** Each is its file's name, and its text. */
export const workflows = [
  ...globSync('.github/workflows/*.yml', { cwd: ROOT }).map((name) => [name, readOwn(name)]),
  ...inDocs,
];
