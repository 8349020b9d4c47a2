// Writes docs/reference.md from action.yml. With --check it fails if the page is stale.
import { readFileSync, writeFileSync } from 'node:fs';
import { parse } from 'yaml';

/** @typedef {Record<string, { description: string, default?: string }>} Fields */

const PAGE = 'docs/reference.md';
const ABOUT_INPUTS =
  'Separate the items of a list with commas or newlines. Keywords may be in upper or lower case. ' +
  'In [a terminal](terminal.md) each input is a flag, such as `--filter plot`. ' +
  '[Gates](gates.md) explains each word of `fail-on`.';

/** @param {string} text */
const code = (text) => `\`${text}\``;

/** @param {...string} cells */
function row(...cells) {
  const escaped = cells.map((cell) => cell.replaceAll('|', '\\|'));
  return `| ${escaped.join(' | ')} |`;
}

/** @type {{ inputs: Fields, outputs: Fields }} */
const { inputs, outputs } = parse(readFileSync('action.yml', 'utf8'));

const inputRows = Object.entries(inputs).map(([name, input]) => {
  const defaultCell = input.default ? code(input.default) : '';
  return row(code(name), defaultCell, input.description);
});
const outputRows = Object.entries(outputs).map(([name, output]) =>
  row(code(name), output.description),
);

const text = `# Inputs and outputs

<!-- Written by \`npm run docs\` from action.yml. -->

## Inputs

${ABOUT_INPUTS}

| Input | Default | Meaning |
| --- | --- | --- |
${inputRows.join('\n')}

## Outputs

The step exits with 0 or 1.

| Output | Meaning |
| --- | --- |
${outputRows.join('\n')}
`;

if (!process.argv.includes('--check')) {
  writeFileSync(PAGE, text);
} else if (readFileSync(PAGE, 'utf8') !== text) {
  console.error(`${PAGE} is stale. Run \`npm run docs\` and commit it.`);
  process.exitCode = 1;
}
