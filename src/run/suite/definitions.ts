// The tests that are written in a package, as a side stores them.
import { groupName } from '../../input/plan/framework-groups.js';
import { isTestSupport } from '../../shared/file-kinds.js';
import {
  type Definition,
  type Group,
  type IgnoredChecks,
  type NameFacts,
  type PackageCall,
  type PackageName,
  SCRIPTS_GROUP,
  type Side,
} from '../../shared/model.js';
import { cleanText } from '../../shared/text/clean.js';
import { withoutBraces, wordsOfCode } from '../../shared/text/code-words.js';
import { fingerprint } from '../../shared/text/fingerprint.js';
import type { ParsedTest, Written, WrittenFile, WrittenName } from '../build/written.js';

type Described = Pick<Side, 'definitions' | 'looseCode' | 'packageNames' | 'unparsedFiles'>;

const LONGEST_WORDS = 50_000;
const STATEMENT_HASH_LENGTH = 5;

function storedWords(body: string): string | undefined {
  const words = wordsOfCode(body).join(' ');
  return words.length <= LONGEST_WORDS ? words : undefined;
}

const unlessEmpty = (items: string[]): string[] | undefined =>
  items.length > 0 ? items : undefined;

function storedFacts(name: WrittenName): NameFacts {
  return {
    arguments: name.arguments,
    passesDots: name.passesDots || undefined,
    uses: unlessEmpty(name.uses),
    classes: unlessEmpty(name.classes),
    isAlias: name.isAlias || undefined,
    statements: name.statements.map((text) => fingerprint(text).slice(0, STATEMENT_HASH_LENGTH)),
  };
}

function packageNamesOf({ names, values, facts, dataSets, files }: Written): PackageName[] {
  const ofCode = facts.map((own, index): PackageName => {
    return [
      names[index] ?? '',
      fingerprint(values[index] ?? ''),
      { ...storedFacts(own), file: files?.[index] },
    ];
  });
  const ofData = dataSets.map((name): PackageName => [name, fingerprint(name), { isData: true }]);
  return [...ofCode, ...ofData];
}

/** A helper is known by its name, and a function without one by lying within the test. */
function ignoredChecksOf(
  test: ParsedTest,
  { file, tests }: WrittenFile,
  all: IgnoredChecks[],
): IgnoredChecks[] | undefined {
  if (all.length === 0) return undefined;
  const words = new Set(wordsOfCode(test.body));
  const own = all.filter((checks) => {
    const isInFile = checks.file === file;
    if (checks.name === undefined)
      return isInFile && tests.findLast(({ line }) => (line ?? Infinity) <= checks.line) === test;
    return words.has(checks.name) && (isInFile || isTestSupport(checks.file));
  });
  return own.length > 0 ? own : undefined;
}

function definitionOf(test: ParsedTest, written: WrittenFile, group: string): Definition {
  const calls = test.calls.map((code, index): PackageCall => {
    return [code, test.functions[index]?.split('\n') ?? []];
  });
  return {
    group,
    file: written.file,
    line: test.line ?? undefined,
    name: test.name && cleanText(test.name),
    body: fingerprint(test.body),
    shape: fingerprint(withoutBraces(test.body)),
    words: storedWords(test.body),
    calls,
    innerCalls: unlessEmpty(test.inner),
    inputCalls: unlessEmpty(test.inputs),
    usesChance: written.usesChance || undefined,
  };
}

export function describeTests(written: Written | undefined, groups: Group[]): Described {
  if (!written) return { definitions: [] };
  const dirs = written.directories.map(({ dir }) => dir);
  const definitions: Definition[] = [];
  const looseCode: Definition[] = [];

  function add(file: WrittenFile, group: string, ignored: IgnoredChecks[] = []): void {
    for (const test of file.tests) {
      const ignoredChecks = ignoredChecksOf(test, file, ignored);
      definitions.push({ ...definitionOf(test, file, group), ignoredChecks });
    }
    if (file.rest.calls.length > 0) looseCode.push(definitionOf(file.rest, file, group));
  }

  for (const { dir, files, loadedFiles, ignoredChecks } of written.directories) {
    const owners = groups.filter((group) => group.dir === dir);
    const owner = owners.find(({ skipped }) => !skipped) ?? owners[0];
    for (const file of [...files, ...loadedFiles])
      add(file, owner?.name ?? groupName(dir, dirs), ignoredChecks);
  }
  for (const script of written.scripts) add(script, SCRIPTS_GROUP);
  return {
    definitions,
    looseCode,
    packageNames: packageNamesOf(written),
    unparsedFiles: unlessEmpty(written.unparsed),
  };
}
