// The benchmarks' command line.
import { parseArgs } from 'node:util';

// For each framework, packages with and without compiled code, whose tests need no network and few
// other packages.
const PACKAGES = [
  'prettyunits',
  'zeallot',
  'glue',
  'fastmap',
  'formatR',
  'xfun',
  'lumberjack',
  'stringdist',
];

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { runs: { type: 'string', default: '3' }, seed: { type: 'string', default: '1' } },
});

export const options = {
  packages: positionals.length > 0 ? positionals : PACKAGES,
  named: positionals,
  runs: Number(values.runs),
  seed: Number(values.seed),
};
