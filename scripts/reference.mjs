// Writes docs/reference.md from action.yml. With --check it fails if the page is stale.
import { readFileSync, writeFileSync } from 'node:fs';
import { parse } from 'yaml';

const PAGE = 'docs/reference.md';
const { inputs, outputs } = parse(readFileSync('action.yml', 'utf8'));
const row = (...cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;

const text = `# Inputs and outputs

<!-- Written by \`npm run docs\` from action.yml. -->

## Inputs

Lists split on commas or newlines, and keywords ignore case. In a terminal each input is a flag, such as \`--filter plot\`.

| Input | Default | Meaning |
| --- | --- | --- |
${Object.entries(inputs)
  .map(([name, input]) =>
    row(`\`${name}\``, input.default ? `\`${input.default}\`` : '', input.description),
  )
  .join('\n')}

## Outputs

The step exits with 0 or 1.

| Output | Meaning |
| --- | --- |
${Object.entries(outputs)
  .map(([name, output]) => row(`\`${name}\``, output.description))
  .join('\n')}
`;

if (!process.argv.includes('--check')) writeFileSync(PAGE, text);
else if (readFileSync(PAGE, 'utf8') !== text) {
  console.error(`${PAGE} is stale. Run \`npm run docs\` and commit it.`);
  process.exitCode = 1;
}
