// The packages to compare on. Each is small, needs no network, and installs on R 4.2.

/** @typedef {{ name: string, framework: string, traits: string[] }} Entry */

/** What the packages' tests need, besides what they import and the frameworks. */
export const SUGGESTED = ['mockery'];

/**
 * Each package's traits, by its framework.
 * @type {Record<string, Record<string, string[]>>}
 */
const TRAITS = {
  testthat: {
    assertthat: ['edition 2'],
    collections: ['edition 2', 'C'],
    docopt: ['edition 2', 'reference classes'],
    ini: ['edition 2'],
    lazyeval: ['edition 2', 'C'],
    logging: ['edition 2', 'reference classes', 'two runners'],
    memoise: ['edition 2'],
    proto: ['edition 2'],
    RANN: ['edition 2', 'C++'],
    debugme: ['edition 3'],
    desc: ['edition 3', 'R6'],
    filelock: ['edition 3', 'C', 'other processes'],
    generics: ['edition 3', 'snapshots'],
    optparse: ['edition 3', 'S4', 'snapshots', '.Rout.save', 'fails without stringr'],
    progress: ['edition 3', 'R6'],
    R6: ['edition 3', 'R6'],
    rappdirs: ['edition 3', 'C', 'snapshots'],
    S7: ['edition 3', 'C', 'S4', 'parallel'],
    sessioninfo: ['edition 3', 'parallel'],
  },
  testit: {
    'futile.logger': ['no file matches'],
    'lambda.r': [],
    tinytex: ['guarded directory'],
  },
  tinytest: {
    comprehenr: [],
    datetimeutils: [],
    gower: ['C'],
    hashr: ['C'],
    lintools: ['C'],
    settings: [],
    subplex: ['C', 'Fortran', '.Rout.save'],
  },
  RUnit: {
    cmaes: ['sourced runner'],
    defineOptions: ['S4'],
    fingerprint: ['C', 'S4'],
    lisp: [],
    microbenchmark: ['C', 'configure'],
    timeDate: ['S4', 'sourced runner'],
  },
  unitizer: {
    fansi: ['C', 'two directories'],
    vetr: ['C'],
  },
  scripts: {
    bitops: ['C'],
    diffobj: ['C', 'S4', '.Rout.save', 'a script reads .Rout'],
    hash: ['S4'],
    numDeriv: [],
    quadprog: ['Fortran', '.Rout.save'],
    'R.methodsS3': [],
  },
};

/** @type {Entry[]} */
const ENTRIES = Object.entries(TRAITS).flatMap(([framework, packages]) =>
  Object.entries(packages).map(([name, traits]) => ({ name, framework, traits })),
);

/** @param {string} name */
function entryFor(name) {
  const entry = ENTRIES.find((candidate) => candidate.name === name);
  if (entry === undefined) throw new Error(`${name} is not in bench/agreement/corpus.mjs.`);
  return entry;
}

/** @param {string[]} names With none, every package is chosen. */
export const choose = (names) => (names.length > 0 ? names.map(entryFor) : ENTRIES);

/**
 * Suites are shorter as they run on CRAN, but there testthat compares no snapshots.
 * @param {Entry} entry
 */
export const variablesFor = ({ traits }) => ({ NOT_CRAN: String(traits.includes('snapshots')) });
