import { NoOperationTraceWriter, parseWorkflow } from '@actions/workflow-parser';
import { parseAction } from '@actions/workflow-parser/actions/action-parser';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { readConfig } from '../../src/input/config/config.js';
import { ROOT } from '../support/files.js';
import { inDocs, readOwn, workflows } from '../support/workflows.js';

const errorsOf = (parser: typeof parseWorkflow, content: string) =>
  parser({ name: 'file.yml', content }, new NoOperationTraceWriter())
    .context.errors.getErrors()
    .map(({ message }) => message);

test('action.yml is valid, and the parser can tell', () => {
  expect(errorsOf(parseAction, readOwn('action.yml'))).toEqual([]);
  expect(
    errorsOf(parseAction, readOwn('action.yml').replace('toJSON(matrix)', 'secrets.x')),
  ).not.toEqual([]);
});

test('the docs have workflows to check', () => expect(inDocs.length).toBeGreaterThan(5));

test.each(workflows)(
  '%s is valid, and gives the action only inputs that it accepts (%#)',
  (_, text) => {
    expect(errorsOf(parseWorkflow, text)).toEqual([]);
    // The runner's own YAML library refuses a colon inside braces, as in `any::covr`.
    expect(text).not.toMatch(/with: \{/);
    const { inputs, outputs } = parse(readOwn('action.yml'));
    const jobs = Object.values<{ steps: { uses?: string; with?: Record<string, unknown> }[] }>(
      parse(text).jobs,
    );
    for (const step of jobs
      .flatMap(({ steps }) => steps)
      .filter(({ uses = '' }) => /r-test-action@|^\.\/$/.test(uses))) {
      expect(Object.keys(inputs)).toEqual(expect.arrayContaining(Object.keys(step.with ?? {})));
      readConfig((name) => String(step.with?.[name] ?? '').replace(/.*\$\{\{.*/s, ''), ROOT);
    }
    for (const [, name] of text.matchAll(/steps\.tests\.outputs\.([\w-]+)/g))
      expect(outputs).toHaveProperty(name);
  },
);
