// The places of a finding of R CMD check, by what R says in it.
import { convertPathToPattern } from 'tinyglobby';
import type { Place } from '../../../shared/model.js';
import type { Sources } from '../../source-finder.js';
import { type Finding, quotedIn, UNDEFINED_GLOBAL } from '../findings.js';
import {
  callPlace,
  classPlace,
  dataPlace,
  definitionPlace,
  methodPlace,
  packageUsePlace,
  usePlace,
} from './code.js';
import {
  dependencyPlace,
  fieldPlace,
  installPlace,
  isAboutField,
  namespacePlace,
} from './description.js';
import {
  addressPlaces,
  fileAt,
  makefilePlace,
  namedFile,
  statedPlace,
  symbolPlaces,
} from './files.js';
import {
  duplicatePlace,
  examplesOf,
  HELP_FILES,
  linkPlace,
  placeInHelp,
  unparsedPlaces,
} from './help.js';

/** `title` is the step's. */
type PlaceRule = (finding: Finding, sources: Sources, title: string) => Place | Place[] | undefined;

const IN_FUNCTION = /^([^\s:]{1,200})(?: : [^:]{1,200}){0,20}: (.*)/;
const CALL_IN_MESSAGE = /^(?:possible error|warning) in '?([\w.]{1,200})\(/;

const OUTSIDE_PACKAGE = /in the (?:check|temp) directory|in some other directories/;
const LONGEST_TEXT = 2000;

const subjectOf = ({ says, name }: Finding): string => name ?? quotedIn(says).at(-1) ?? '';

const stated: PlaceRule = ({ lines }, sources) =>
  lines.flatMap((line) => statedPlace(line, sources) ?? []);

const inFunction: PlaceRule = ({ says }, sources) => {
  const [, owner, message = ''] = IN_FUNCTION.exec(says) ?? [];
  if (owner === undefined) return undefined;
  const called = CALL_IN_MESSAGE.exec(message)?.[1];
  const symbol = called ?? UNDEFINED_GLOBAL.exec(says)?.[1] ?? quotedIn(message).at(-1);
  const isCall = called !== undefined || message.includes('function definition');
  return usePlace(owner, { symbol, isCall }, sources);
};

/** Such as a start-up function's calls, or an assignment to the global environment. */
const inRFile: PlaceRule = ({ says, name = '' }, sources) => {
  const [, path, onSameLine] = /(?:^| )File '([^']+)':(?: (if .*))?/.exec(`${says} ${name}`) ?? [];
  const file = path === undefined ? undefined : fileAt(path, sources);
  if (file === undefined) return undefined;
  const owner = /^(\S+) has wrong argument list/.exec(name)?.[1];
  if (owner !== undefined) return definitionPlace(owner, sources) ?? { file };
  return callPlace(onSameLine ?? name, file, sources);
};

const listedFunction: PlaceRule = (finding, sources) =>
  definitionPlace(finding.name ?? quotedIn(finding.says)[0] ?? '', sources);

/** The second of two signatures is the method's. */
const s3Method: PlaceRule = ({ name, lines }, sources) => {
  const method = lines.findLast((line) => /^\S+:$/.test(line))?.slice(0, -1) ?? name;
  return method === undefined ? undefined : definitionPlace(method, sources);
};

const undocumented: PlaceRule = ({ says, name = '' }, sources) => {
  if (says.includes('S4 methods')) return methodPlace(name, sources);
  if (says.includes('S4 classes')) return classPlace(name, sources);
  if (says.includes('data sets')) return dataPlace(name, sources);
  return (
    definitionPlace(name, sources) ?? dataPlace(name, sources) ?? namespacePlace(name, sources)
  );
};

const declaredPackage: PlaceRule = (finding, sources) => {
  const name = subjectOf(finding);
  if (finding.says.startsWith('Namespace dependenc')) return namespacePlace(name, sources);
  return dependencyPlace(name, finding.says, sources);
};

function usedPackage(files?: string): PlaceRule {
  return (finding, sources) => {
    const { says } = finding;
    if (says.includes('field not imported')) return declaredPackage(finding, sources, '');
    const name = finding.name ?? /call to '([^']+)'/.exec(says)?.[1] ?? subjectOf(finding);
    const use = packageUsePlace(name, says, sources, files);
    return (
      use ?? (says.includes('not declared') ? sources.find('DESCRIPTION', undefined) : undefined)
    );
  };
}

const usedInTests: PlaceRule = (finding, sources, title) =>
  usedPackage(`${convertPathToPattern(sources.testDir)}/**/*.{R,r}`)(finding, sources, title);

const failedImport: PlaceRule = ({ says, name = '' }, sources) =>
  installPlace(`${says} ${name}`, sources);

const quotedCall: PlaceRule = ({ says, name }, sources) => {
  const code = /^Note: possible error in '([^']+)'/.exec(name ?? says)?.[1];
  return code === undefined ? undefined : callPlace(code, undefined, sources);
};

const foreignCall: PlaceRule = ({ says, name = '' }, sources) =>
  says.startsWith('Undeclared')
    ? packageUsePlace(name, says, sources)
    : callPlace(name, undefined, sources);

const startupHook: PlaceRule = (_, sources) =>
  definitionPlace('.onAttach', sources) ?? definitionPlace('.onLoad', sources);

const cxxStandard: PlaceRule = (finding, sources) =>
  makefilePlace({ ...finding, name: 'CXX_STD' }, sources);

const field: PlaceRule = ({ says, name }, sources) => fieldPlace(says, name, sources);
const file: PlaceRule = (finding, sources, title) => namedFile(title, finding, sources);

/** For the steps whose title fits, the first rule that gives a place counts. */
const RULES: [RegExp, ...PlaceRule[]][] = [
  [/./, stated, addressPlaces, duplicatePlace, placeInHelp],
  [/can be (?:installed|loaded|unloaded)/, failedImport, quotedCall],
  // Any step that loads the package may repeat R's warning.
  [
    /./,
    (each, ...rest) => (each.says.includes('previous import') ? failedImport(each, ...rest) : []),
  ],
  [/dependencies in R code/, usedPackage()],
  [/unstated dependencies in examples/, unparsedPlaces, usedPackage(HELP_FILES)],
  [/unstated dependencies in vignettes/, usedPackage('vignettes/*.{Rmd,rmd,Rnw,qmd,Rhtml}')],
  [/unstated dependencies in (?:'|tests)/, usedInTests],
  [/package dependencies|DESCRIPTION meta|incoming|Rd cross-references/, declaredPackage],
  [/Rd cross-references/, linkPlace],
  [/C\+\+ specification/, cxxStandard],
  [/package dependencies|DESCRIPTION|LazyData|C\+\+ specification/, field],
  [/incoming/, (finding, ...rest) => (isAboutField(finding.says) ? field(finding, ...rest) : [])],
  [
    /namespace information|S3 registration/,
    (each, sources) => namespacePlace(subjectOf(each), sources),
  ],
  [/S3 generic/, s3Method],
  [/R code for possible problems/, inFunction, inRFile, listedFunction],
  [/replacement functions/, listedFunction],
  [/foreign function calls/, foreignCall],
  [/startup messages/, startupHook],
  [/missing documentation entries/, undocumented],
  [/^checking examples/, ({ name = '' }, sources) => examplesOf(name, sources)],
  [/compiled code/, symbolPlaces],
  [
    /files?\b|director|vignette|source package|data|index|line endings|pragmas|incoming|serial|^checking tests/,
    file,
  ],
  [/Makevars|Makefiles|BLAS_LIBS|compilation flags/, makefilePlace],
];

export function placesOf(title: string, whole: Finding, sources: Sources): Place[] {
  if (OUTSIDE_PACKAGE.test(title)) return [];
  const says = whole.says.slice(0, LONGEST_TEXT);
  const finding = { ...whole, says, name: whole.name?.slice(0, LONGEST_TEXT) };
  const rules = RULES.flatMap(([pattern, ...own]) => (pattern.test(title) ? own : []));
  for (const rule of rules) {
    const places = [rule(finding, sources, title) ?? []].flat();
    const found = places.filter((place) => place.file !== undefined);
    if (found.length > 0) return found;
  }
  return [];
}
