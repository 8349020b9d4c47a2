import { expect, test } from 'vitest';
import { maskOf, secretsIn } from '../../../../src/shared/text/secrets.js';

test('secrets are known by their names, and passwords by their place in an address', () => {
  const mask = maskOf(
    secretsIn({
      GITHUB_PAT: 'abcdefgh',
      SSH_KEY: 'line-one\nline-two',
      DB: 'postgres://me:hunter22@db/x',
      PATH: '/usr/bin',
      PWD: '/home/me',
      USE_TOKEN: 'true',
    }),
  );
  expect(mask('abcdefgh line-two hunter22 /usr/bin /home/me true')).toBe(
    '*** *** *** /usr/bin /home/me true',
  );
});
