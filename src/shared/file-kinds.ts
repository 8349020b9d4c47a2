// Which files are code, tests or prose. Each question below has its own answer, on one
// classification. All paths are from the package.

const KINDS = {
  r: /^R\//,
  compiled: /^src\//,
  tests: /^(tests|inst\/(tinytest|unitTests|tests))\//,
  data: /^(inst|data|exec|demo)\//,
  prose: /^(man|vignettes|docs)\/|^[^/]*\.md$/,
  github: /^\.github\//,
  'source-of-prose': /^[^/]*\.Rmd$/,
  build:
    /^((tools|po|java)\/|(NAMESPACE|(configure|cleanup)(\.\w+)?|bootstrap\.R|\.(Rbuild|Rinst|covr)ignore)$)/,
  // For other tools, and for people.
  aside:
    /^((pkgdown|revdep|data-raw|\.vscode)\/|(\.(gitignore|editorconfig|lintr)|_pkgdown\.ya?ml|\.?codecov\.ya?ml|\.?air\.toml|codemeta\.json|CITATION\.cff|[^/]*\.Rproj|(README|LICEN[CS]E|COPYING|NEWS|NOTES|TODO|AUTHORS|ChangeLog|CRAN-\w+)(\.\w+)?)$)/,
};
type Kind = keyof typeof KINDS;

/** The first kind that fits counts, so tests under `inst/` are not data. */
function isOfKind(path: string, ...wanted: Kind[]): boolean {
  const kind = (Object.keys(KINDS) as Kind[]).find((name) => KINDS[name].test(path));
  return kind !== undefined && wanted.includes(kind);
}

/** By the endings that R takes under `R/`. */
export const isRSource = (path: string): boolean => /\.[RrSsq]$/.test(path);
export const isCompiledSource = (path: string): boolean =>
  /\.(c|cc|cpp|cxx|h|hpp|f|f90|f95)$/i.test(path);
export const isUnderR = (path: string): boolean => isOfKind(path, 'r');
export const isOfTests = (path: string): boolean => isOfKind(path, 'tests');
/** A framework loads these for the sake of its test files. */
export const isTestSupport = (path: string): boolean =>
  /(^|\/)(helper|setup|teardown)[^/]*$/.test(path);
/** By the endings of the files that frameworks run. testit runs Markdown too. */
export const hasEndingOfTest = (path: string): boolean => /\.([rR]|md)$/.test(path);
export const isNamedAsTest = (path: string): boolean =>
  /\/(test|runit)[^/]*$/.test(path) && hasEndingOfTest(path);
export const isInSnapshotDirectory = (path: string): boolean => path.includes('/_snaps/');

/** Does a user who names this mean tests? A project may have its runner script at its root. */
export const mayNameTests = (path: string): boolean =>
  /^(tests|inst\/[^/]*test[^/]*|[^/]*test[^/]*\.r)(\/|$)/i.test(path);

/** Does a user who stands in this directory work on the project above it? */
export const isInnerDirectory = (path: string): boolean => /^(tests|R|app)(\/|$)/.test(path);

/** Can a change to this file among the tests leave every test as it was? */
export const isBesideTests = (path: string): boolean => /(^|\/)(\.|README)[^/]*$/.test(path);

/** Does the installed package lack code if this link leads nowhere? */
export const isLinkToCode = (path: string): boolean => /^R(\/\w[^/]*\.[RrSsq])?$/.test(path);

/** Does the installed package lack code if R CMD build leaves this out? */
export function isInstalledCode(path: string): boolean {
  if (/^\w+\/\./.test(path)) return false;
  return isUnderR(path) ? isRSource(path) : isOfKind(path, 'compiled') && isCompiledSource(path);
}

/** Can a test read it, in the tests' directory or in the installed package? */
export const mayBeReadByTests = (path: string): boolean => isOfKind(path, 'tests', 'data');

/** Can a change to it alter what a package that depends on this one gets? */
export const mayAlterDependents = (path: string): boolean =>
  !isOfKind(path, 'tests', 'prose', 'github', 'source-of-prose', 'aside');

/** Can a change to it alter files that an earlier step generated? Nothing shows their sources. */
export const mayAlterGenerated = (path: string, generated: string[]): boolean =>
  !path.endsWith('.md') && (!isOfTests(path) || generated.some(isOfTests));

/** Is it only for people to read, wherever in the repository it lies? */
export function isOnlyProse(path: string): boolean {
  if (isOfKind(path, 'github'))
    return /\.md$|\/(ISSUE_TEMPLATE\/|(CODEOWNERS|FUNDING\.yml|dependabot\.yml|\.gitignore)$)/.test(
      path,
    );
  return (
    !mayBeReadByTests(path) &&
    (path.endsWith('.md') || isOfKind(path, 'prose', 'source-of-prose', 'aside'))
  );
}

/** Is it a part of a package, so that each side is built and tested with its own? */
export const isOfPackage = (path: string): boolean =>
  isOfKind(path, 'r', 'compiled', 'tests', 'data', 'build');

/** The same for a project, whose code, data and pages may lie anywhere. */
export function isOfProject(path: string): boolean {
  if (/(^|\/)(\.|renv\/)/.test(path)) return false;
  return (
    isOfPackage(path) ||
    /\.([RrSsq]|[Rq]md|[ct]sv|rds|rda|RData|xlsx?|parquet|s?css|js|html|png|jpe?g|svg|pdf)$/i.test(
      path,
    )
  );
}

/** Can a change to it alter the object files? A Makevars can read almost any file. */
export const mayAlterObjects = (path: string): boolean =>
  path !== 'NAMESPACE' && !isOfKind(path, 'r', 'tests', 'prose', 'github', 'source-of-prose');

/** Can a change to it reach a test without a line of R being new, as data or compiled code can? */
export function mayActUnseen(path: string): boolean {
  if (isUnderR(path)) return !isRSource(path);
  return !isOfKind(path, 'tests', 'prose', 'github', 'source-of-prose', 'aside');
}

/** Which globs find other people's code, inside a project? */
export const NOT_OWN_CODE = ['**/{renv,packrat,node_modules,*.Rcheck}/**'];

/** Which globs find the files that can make a build reach outside the package? */
export const BUILD_SCRIPTS = [
  'configure{,.win,.ucrt}',
  'tools/**/*.{R,sh}',
  'src/Make{vars,file}*',
];
export const INCLUDING_FILES = ['{src,inst/include}/**/*.{c,cc,cpp,h,hpp}'];

/** Where do files that git ignores count as generated sources? The most telling come first. */
export const GENERATED_PARTS = [
  'NAMESPACE',
  'R',
  'src',
  'configure',
  'data',
  'inst',
  'exec',
  'tests',
  'man',
];

/** Where do new files count as part of a change? Elsewhere earlier steps have left them behind. */
export const CHANGEABLE_PARTS = [
  ...GENERATED_PARTS.filter((part) => part !== 'man'),
  ...['DESCRIPTION', '.covrignore', '.Rbuildignore', '.Rinstignore', 'app'],
];
