import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

// A folder imports only those before it here, and only the files at the top import run or read.
const ORDER = ['shared', 'input', 'compare', 'run', 'read', 'report', 'publish'];
const layers = ORDER.map((folder, index) => {
  const barred = ['run', 'read', ...ORDER.slice(index + 1)].filter((other) => other !== folder);
  const patterns = [`^(\\.\\./)+(${barred.join('|')})/`];
  if (['compare', 'report'].includes(folder)) patterns.push('^node:(fs|os|http|net)');
  if (folder !== 'shared') patterns.push('^node:child_process');
  if (folder !== 'publish') patterns.push('^@actions/');
  const options = { patterns: patterns.map((regex) => ({ regex })) };
  return { files: [`src/${folder}/**`], rules: { 'no-restricted-imports': ['error', options] } };
});

export default defineConfig(
  { ignores: ['dist', '.r-library'] },
  { languageOptions: { globals: globals.node } },
  js.configs.recommended,
  {
    rules: {
      'no-nested-ternary': 'error',
      'no-multi-assign': 'error',
      'no-return-assign': ['error', 'always'],
      'no-cond-assign': ['error', 'always'],
      // Prettier wraps code, but neither comments nor text.
      'max-len': ['error', { code: 100, ignoreRegExpLiterals: true }],
    },
  },
  { files: ['test/**'], rules: { 'max-len': 'off' } },
  { files: ['test/**/*.ts', '*.ts'], extends: [typescript.configs.recommended] },
  {
    files: ['src/**/*.ts'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/restrict-template-expressions': [
        'error',
        { allowNumber: true, allowNullish: true },
      ],
    },
  },
  layers,
);
