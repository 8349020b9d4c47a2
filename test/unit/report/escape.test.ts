import fc from 'fast-check';
import { expect, test } from 'vitest';
import { logLines } from '../../../src/report/escape.js';
import { hostileText } from '../../support/runs.js';
import { commandsIn } from '../../support/step.js';

test("no line of output is a workflow command or a hit for setup-r's matchers", () => {
  const armed = fc.constantFrom(
    'a.R:1: error: boom',
    '* checking x ... NOTE',
    'Error in f() : x',
    'Warning: x',
  );
  fc.assert(
    fc.property(fc.oneof(hostileText, armed), (text) => {
      expect(commandsIn(logLines(text))).toEqual([]);
      expect(logLines(text)).not.toMatch(/^(Error|Warning)|:\d+: \w+: \w+$| \.\.\. NOTE$/m);
    }),
  );
});
