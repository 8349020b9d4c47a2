import { posix } from 'node:path';
import xmlbuilder from 'xmlbuilder';
import { tally } from '../../compare/coverage.js';
import { groupBy } from '../../shared/collections.js';
import type { CoverageRow, FileCoverage } from '../../shared/model.js';
import { xmlText } from '../escape.js';

const fewestHits = (rows: CoverageRow[]): number =>
  rows.reduce((fewest, [, , hits]) => Math.min(fewest, hits), Infinity);

/** The format has one entry for a line, where covr has one for each function on it. */
function oneRowPerLine({ file, rows }: FileCoverage): FileCoverage {
  const rowsByLine = groupBy(rows, ([line]) => line);
  const merged = [...rowsByLine].map(([line, same]): CoverageRow => [line, '', fewestHits(same)]);
  return { file, rows: merged };
}

function rates(files: FileCoverage[]): object {
  const { run, total } = tally(files);
  return {
    'line-rate': total === 0 ? 1 : Number((run / total).toFixed(6)),
    'branch-rate': 0,
    complexity: 0,
  };
}

const lineElement = ([line, , hits]: CoverageRow): string =>
  `<line number="${line}" hits="${Math.round(hits)}" branch="false"/>`;

function addClass(classes: xmlbuilder.XMLElement, coverage: FileCoverage): void {
  const element = classes.ele('class', {
    name: xmlText(posix.basename(coverage.file)),
    filename: xmlText(coverage.file),
    ...rates([coverage]),
  });
  element.ele('methods');
  // Only numbers go in, and a node for each line would take a kilobyte.
  element.ele('lines').raw(coverage.rows.map(lineElement).join('\n'));
}

export function coberturaOf(coverage: FileCoverage[], timestamp: number): string {
  const files = coverage.map(oneRowPerLine);
  const { run, total } = tally(files);
  const root = xmlbuilder.create('coverage', { encoding: 'UTF-8' });
  root.att({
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
    const element = packages.ele('package', { name: xmlText(dir), ...rates(members) });
    const classes = element.ele('classes');
    for (const member of members) addClass(classes, member);
  }
  return root.end({ pretty: true });
}
