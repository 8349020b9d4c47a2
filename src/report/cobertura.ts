import { posix } from 'node:path';
import xmlbuilder from 'xmlbuilder';
import { groupBy } from '../collections.js';
import type { FileCoverage } from '../model.js';
import { tally } from '../parity/coverage.js';
import { xmlText } from './escape.js';

/** The format has one entry for a line, where covr has one for each function on it. */
function oneRowPerLine({ file, rows }: FileCoverage): FileCoverage {
  return {
    file,
    rows: [...groupBy(rows, ([line]) => line)].map(([line, same]) => [
      line,
      '',
      same.reduce((fewest, row) => Math.min(fewest, row[2]), Infinity),
    ]),
  };
}

function rates(files: FileCoverage[]): object {
  const { run, total } = tally(files);
  return {
    'line-rate': total === 0 ? 1 : Number((run / total).toFixed(6)),
    'branch-rate': 0,
    complexity: 0,
  };
}

export function coberturaOf(coverage: FileCoverage[], timestamp: number): string {
  const files = coverage.map(oneRowPerLine);
  const { run, total } = tally(files);
  const root = xmlbuilder.create('coverage', { encoding: 'UTF-8' }).att({
    ...rates(files),
    'lines-covered': run,
    'lines-valid': total,
    'branches-covered': 0,
    'branches-valid': 0,
    version: '1',
    timestamp,
  });
  root.ele('sources').ele('source', '.');
  const packages = root.ele('packages');
  for (const [dir, members] of groupBy(files, ({ file }) => posix.dirname(file))) {
    const classes = packages
      .ele('package', { name: xmlText(dir), ...rates(members) })
      .ele('classes');
    for (const member of members) {
      const element = classes.ele('class', {
        name: xmlText(posix.basename(member.file)),
        filename: xmlText(member.file),
        ...rates([member]),
      });
      element.ele('methods');
      // Only numbers go in, and a node for each line would take a kilobyte.
      element
        .ele('lines')
        .raw(
          member.rows
            .map(
              ([line, , hits]) =>
                `<line number="${line}" hits="${Math.round(hits)}" branch="false"/>`,
            )
            .join('\n'),
        );
    }
  }
  return root.end({ pretty: true });
}
