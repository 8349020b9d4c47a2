import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

// What each folder of src may import besides itself, `text` and the files at the top.
const MAY_IMPORT = {
  text: [],
  config: [],
  git: [],
  parity: [],
  system: [],
  messages: [],
  plan: ['config'],
  report: ['parity'],
  results: ['config', 'messages', 'parity'],
  code: [],
  launch: ['plan', 'system'],
  build: ['code', 'config', 'launch', 'messages', 'plan', 'system'],
  suite: ['build', 'code', 'config', 'launch', 'messages', 'plan', 'system'],
  cache: ['config', 'plan'],
  github: ['config', 'git', 'report', 'system'],
  page: ['parity', 'report'],
  browser: ['page'],
  terminal: ['report'],
  checkout: ['build', 'config', 'git', 'results', 'system'],
  attempts: ['build', 'parity', 'plan', 'results', 'suite'],
  sides: ['attempts', 'build', 'cache', 'config', 'git', 'launch', 'plan', 'suite'],
  notes: ['attempts', 'build', 'git', 'plan', 'sides', 'suite', 'system'],
  output: ['build', 'checkout', 'git', 'page', 'report', 'system'],
  pipeline: [
    'attempts',
    'sides',
    'build',
    'cache',
    'checkout',
    'config',
    'git',
    'github',
    'launch',
    'notes',
    'output',
    'page',
    'parity',
    'plan',
    'report',
    'results',
    'suite',
    'system',
  ],
};
const PURE = ['text', 'code', 'plan', 'attempts', 'parity', 'report', 'page'];
const STARTS_PROGRAMS = ['system', 'git'];

const layers = Object.entries(MAY_IMPORT).map(([folder, allowed]) => {
  const barred = Object.keys(MAY_IMPORT).filter(
    (other) => ![folder, 'text', ...allowed].includes(other),
  );
  const patterns = [
    {
      regex: `^(\\.\\./)+(${barred.join('|')})/`,
      message: `${folder} may import only from ${['text', ...allowed].join(', ')}.`,
    },
    PURE.includes(folder) && { regex: '^node:(fs|os|http|net)', message: `${folder} is pure.` },
    !STARTS_PROGRAMS.includes(folder) && {
      regex: '^node:child_process',
      message: 'Only system and git start programs.',
    },
    folder !== 'github' && { regex: '^@actions/', message: 'Only github talks to GitHub.' },
  ].filter(Boolean);
  return {
    files: [`src/${folder}/**`],
    rules: { 'no-restricted-imports': ['error', { patterns }] },
  };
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
