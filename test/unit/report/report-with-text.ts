import { judge } from '../../../src/report/report.js';
import { aRun, aSide, aTest, failing, listing } from '../../support/runs.js';

/** A report with the text in every place that a user can reach. */
export const reportWith = (text: string) =>
  judge(
    aRun({
      head: aSide({
        groups: [{ name: text, scripts: [], seconds: 1 }],
        tests: [
          failing(text, `x${text}\nx`, 1, `x${text}`),
          failing(text, `x${text}`.replaceAll('\n', ' ').slice(0, 50), 2),
          aTest('s', { status: 'skipped', reason: text }),
        ].map((test) => ({ ...test, group: text })),
        problems: [{ level: 'error', title: `${text}.`, message: 'm' }],
        coverage: [listing('f+-', `R${text}`)],
      }),
      base: aSide({
        tests: [aTest(`gone ${text}`, { kind: 'code', line: 9 })],
        coverage: [listing('f++', `R${text}`)],
      }),
      changes: [],
      notes: [text.replaceAll('\n', ' ')],
    }),
  );
