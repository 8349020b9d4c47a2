// The tests that are written in a package, as a side stores them.
import type { Written, WrittenFile, WrittenTest } from '../build/written.js';
import {
  type Definition,
  type Group,
  type PackageCall,
  type PackageName,
  SCRIPTS_GROUP,
  type Side,
} from '../model.js';
import { groupName } from '../plan/framework-groups.js';
import { cleanText } from '../text/clean.js';
import { fingerprint } from '../text/fingerprint.js';

type Described = Pick<Side, 'definitions' | 'looseCode' | 'packageNames'>;

function definitionOf(test: WrittenTest, written: WrittenFile, group: string): Definition {
  const calls = test.calls.map((code, index): PackageCall => {
    return [code, test.functions[index]?.split('\n') ?? []];
  });
  return {
    group,
    file: written.file,
    line: test.line ?? undefined,
    name: test.name && cleanText(test.name),
    body: fingerprint(test.body),
    calls,
    innerCalls: test.inner.length > 0 ? test.inner : undefined,
    usesChance: written.usesChance || undefined,
  };
}

export function describeTests(written: Written | undefined, groups: Group[]): Described {
  if (!written) return { definitions: [] };
  const dirs = written.directories.map(({ dir }) => dir);
  const definitions: Definition[] = [];
  const looseCode: Definition[] = [];

  function add(file: WrittenFile, group: string): void {
    for (const test of file.tests) definitions.push(definitionOf(test, file, group));
    if (file.rest.calls.length > 0) looseCode.push(definitionOf(file.rest, file, group));
  }

  for (const { dir, files, loadedFiles } of written.directories) {
    const owners = groups.filter((group) => group.dir === dir);
    const owner = owners.find(({ skipped }) => !skipped) ?? owners[0];
    for (const file of [...files, ...loadedFiles]) add(file, owner?.name ?? groupName(dir, dirs));
  }
  for (const script of written.scripts) add(script, SCRIPTS_GROUP);
  const packageNames = written.names.map((name, index): PackageName => {
    return [name, fingerprint(written.values[index] ?? '')];
  });
  return { definitions, looseCode, packageNames };
}
